using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Searching;

/// <summary>How well one reference matches one bin's contigs.</summary>
/// <param name="Identity">The mean over the windows that it explains.</param>
/// <param name="Length">Their bases.</param>
/// <param name="Bases">The bases of the reads in them.</param>
/// <param name="Shared">The bases of the bin that start a k-mer of the reference, about.</param>
internal readonly record struct ReferenceMatch(double Identity, long Length, double Bases, double Shared);

/// <summary>
/// Sets references beside the bins' contigs, as FastANI does (Jain et al. 2018). The contigs are cut into windows, and
/// the fraction of a window's k-mers that a reference has gives their identity. So it is the same for any part of a
/// genome.
/// </summary>
internal sealed class ReferenceMatcher
{
    /// <summary>The table takes at most this for each base of the contigs.</summary>
    public const int BytesPerBase = 2;

    private const int WindowLength = 3000;
    private const int BasesPerChunk = 1 << 20;

    // A window is explained from this identity, and from so many k-mers. Chance gives about one.
    private const double MinIdentity = 0.8;
    private const int MinShared = 6;
    private static readonly KmerSampling Sampling = new(K: 16, Spacing: 8);

    private readonly List<(Contig Contig, Interval Bases)> windows;
    private readonly KmerDirectory directory;
    private readonly List<SampledKmer> kmers = [];
    private readonly int[] kmersOfWindows;

    // The copies in the directory that the reference at hand has.
    private readonly HashSet<long> seen = [];

    public ReferenceMatcher(IEnumerable<Contig> contigs, DisposalScope scope, RunContext run)
    {
        windows =
        [
            .. from contig in contigs
            let count = Math.Max(1, contig.Length / WindowLength)
            from i in Enumerable.Range(0, contig.Bin > 0 ? count : 0)
            select (
                contig,
                new Interval((int)((long)contig.Length * i / count), (int)(contig.Length * (i + 1L) / count))
            ),
        ];
        var texts = new Texts(
            [.. windows.Select(window => window.Bases.Length)],
            (window, bases) =>
                windows[window].Contig.Letters.Slice(windows[window].Bases.Start + bases.Start, bases.Length).ToArray()
        );
        directory = new KmerDirectory(
            texts,
            Sampling,
            minCopies: 1,
            (BytesPerBase * texts.Bases) + BasesPerChunk,
            scope,
            run
        );
        kmersOfWindows = new int[windows.Count];
        for (long copy = 0; copy < directory.Copies.Length; copy++)
        {
            kmersOfWindows[directory.Copies[copy].Text]++;
        }
    }

    /// <summary>Takes in one sequence of the reference at hand.</summary>
    public void Add(ReadOnlySpan<byte> letters)
    {
        const int Lookahead = 8;
        for (var start = 0; start < letters.Length; start += BasesPerChunk)
        {
            Sampling.Sample(letters.Slice(start, Math.Min(letters.Length - start, BasesPerChunk + Sampling.K)), kmers);
            for (var i = 0; i < kmers.Count; i++)
            {
                directory.PrefetchSlot(kmers[Math.Min(kmers.Count - 1, i + (2 * Lookahead))].Hash);
                directory.PrefetchCopies(kmers[Math.Min(kmers.Count - 1, i + Lookahead)].Hash);
                if (directory.RangeOf(kmers[i].Hash) is var (first, end) && first < end)
                {
                    seen.Add(first);
                }
            }
        }
    }

    /// <summary>Ends the reference at hand, and gives its match with each bin of which it explains any.</summary>
    public List<(int Bin, ReferenceMatch Match)> Finish()
    {
        var copies = seen.SelectMany(first => directory.CopiesOf(directory.Copies[first].Kmer.Hash).Span.ToArray());
        var matches =
            from shared in copies.CountBy(copy => copy.Text).OrderBy(window => window.Key).ToList()
            let fraction = (double)shared.Value / kmersOfWindows[shared.Key]
            let identity = Math.Pow(fraction, 1.0 / Sampling.K)
            where shared.Value >= MinShared && identity >= MinIdentity
            let window = windows[shared.Key]
            group (window.Contig.Depth, window.Bases.Length, Fraction: fraction, Identity: identity) by window
                .Contig
                .Bin into bin
            let length = bin.Sum(own => (long)own.Length)
            select (
                bin.Key,
                new ReferenceMatch(
                    bin.Sum(own => own.Identity * own.Length) / length,
                    length,
                    bin.Sum(own => own.Depth * own.Length),
                    bin.Sum(own => own.Fraction * own.Length)
                )
            );
        seen.Clear();
        return [.. matches];
    }
}
