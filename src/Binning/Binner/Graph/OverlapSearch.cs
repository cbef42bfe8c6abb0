using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Graph;

/// <summary>A contig with its sampled k-mers, and the overlaps in which it is first.</summary>
internal sealed record SoughtContig(DraftContig Contig, List<SampledKmer> Kmers, List<Overlap> Overlaps);

/// <summary>
/// Finds the overlaps of contigs with those that it has been told to keep. The contigs come in waves, which all threads
/// align. The waves do not depend on the threads, and so neither does the result.
/// </summary>
internal sealed class OverlapSearch(RunContext run)
{
    /// <summary>The number that a contig has in its overlaps until it is kept.</summary>
    private const int NotKept = -1;

    // A wave's matches are all held at once.
    private const int MaxWaveContigs = 512;
    private const int MaxWaveBases = 1 << 20;

    private readonly KmerHashTable table = new();
    private readonly ContigAligner[] aligners = run.ForEachWorker(() => new ContigAligner());
    private readonly List<KmerMatch>[] matches = run.ForEachWorker(() => new List<KmerMatch>());
    private bool isStrict;

    public RunContext Run => run;

    /// <summary>The contigs that were kept, and maybe dropped since. An overlap numbers them by this list.</summary>
    public List<DraftContig> Kept { get; private set; } = [];

    /// <summary>
    /// Some contigs in their order. The first waves are small, since in a deep genome the first few contigs take in
    /// most of the others, which then need not be aligned with each other.
    /// </summary>
    public static IEnumerable<List<DraftContig>> WavesOf(IEnumerable<DraftContig> contigs)
    {
        var (wave, bases, passed) = (new List<DraftContig>(), 0L, 0);
        foreach (var contig in contigs)
        {
            wave.Add(contig);
            bases += contig.Length;
            if (wave.Count > Math.Min(passed, MaxWaveContigs) || bases >= MaxWaveBases)
            {
                yield return wave;
                (wave, bases, passed) = ([], 0, passed + wave.Count);
            }
        }

        yield return wave;
    }

    /// <summary>Forgets all contigs, and says how to align the next ones.</summary>
    /// <param name="strictly">
    /// Whether to align only what reads cannot tell apart, or all that is of one species.
    /// </param>
    public void Restart(bool strictly)
    {
        table.Clear();
        (Kept, isStrict) = ([], strictly);
    }

    /// <summary>Each contig's overlaps with those that are kept.</summary>
    public SoughtContig[] Find(IReadOnlyList<DraftContig> wave) =>
        run.Map(wave, (worker, contig) =>
        {
            var kmers = KmersOf(contig);
            table.Find(kmers, matches[worker]);
            return new SoughtContig(
                contig,
                kmers,
                aligners[worker].Align((contig, NotKept), matches[worker], Kept, isStrict)
            );
        });

    /// <summary>
    /// Keeps some contigs that were just looked for. Each gains its overlaps with those before it, and with itself.
    /// </summary>
    public void Keep(IReadOnlyList<SoughtContig> wave) => Keep(wave, firstMatched: Kept.Count);

    /// <summary>Later waves will not find a contig that was kept.</summary>
    public void Drop(int number, SoughtContig contig) => table.Remove(number, contig.Kmers);

    /// <summary>
    /// The stretches that some contigs share so exactly that reads cannot tell them apart, each once.
    /// </summary>
    public List<Overlap> RepeatsIn(IEnumerable<DraftContig> contigs)
    {
        Restart(strictly: true);
        var overlaps = new List<Overlap>();
        foreach (var wave in WavesOf(contigs))
        {
            var sought = run.Map(wave, contig => new SoughtContig(contig, KmersOf(contig), []));
            Keep(sought, firstMatched: 0);
            overlaps.AddRange(sought.SelectMany(one => one.Overlaps));
        }

        return overlaps;
    }

    /// <summary>
    /// Those of some overlaps that are forks even if the differences of errors and strains are borne.
    /// </summary>
    public List<Overlap> ForksAmong(List<Overlap> overlaps)
    {
        var isFork = run.Map(overlaps, (worker, one) => one.IsFork && aligners[worker].Loosened(one).IsFork);
        return [.. overlaps.Where((_, i) => isFork[i])];
    }

    private static List<SampledKmer> KmersOf(DraftContig contig)
    {
        var kmers = new List<SampledKmer>(KmerHashTable.Sampling.MostIn(contig.Length));
        KmerHashTable.Sampling.Sample(contig.Letters, kmers);
        return kmers;
    }

    private void Keep(IReadOnlyList<SoughtContig> wave, int firstMatched)
    {
        var (first, found) = (Kept.Count, new List<KmerMatch>[wave.Count]);
        foreach (var (i, one) in wave.Index())
        {
            table.Add(Kept.Count, one.Kmers, firstMatched, found[i] = []);
            Kept.Add(one.Contig);
        }

        run.For(wave.Count, (worker, i) =>
        {
            var overlaps = wave[i].Overlaps;
            for (var j = 0; j < overlaps.Count; j++)
            {
                overlaps[j] = overlaps[j] with { First = overlaps[j].First with { Number = first + i } };
            }

            overlaps.AddRange(aligners[worker].Align((wave[i].Contig, first + i), found[i], Kept, isStrict));
        });
    }
}
