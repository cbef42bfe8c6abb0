using System.Text;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Searching;

/// <summary>
/// How much of each bin's contigs each reference explains. The contigs are cut into windows of about a gene, and a
/// reference explains those with which it shares a sampled k-mer. Down to about 90% identity that is nearly all.
/// </summary>
internal sealed class ReferenceShares
{
    private const int WindowLength = 1000;
    private const int BasesPerChunk = 1 << 20;

    private static readonly KmerSampling Sampling = new(K: 21, Spacing: 24);

    private readonly List<(Contig Contig, Interval Bases)> windows;
    private readonly KmerDirectory directory;
    private readonly List<SampledKmer> kmers = [];

    // By window, the last reference that explained it, from 1; and by reference, the bases that it explains of each
    // bin.
    private readonly int[] explainedBy;
    private readonly List<Dictionary<int, long>> explained = [];

    public ReferenceShares(IEnumerable<Contig> contigs, DisposalScope scope, RunContext run)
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
        directory = new KmerDirectory(texts, Sampling, minCopies: 1, texts.Bases + BasesPerChunk, scope, run);
        explainedBy = new int[windows.Count];
    }

    /// <summary>The same query, which is measured as a reference while it is searched for.</summary>
    public Query Measuring(Query query) => query.Watched(_ => explained.Add([]), Add);

    /// <summary>The bases of a bin's contigs that a reference explains, by its number from 0.</summary>
    public long Explained(int reference, int bin) => explained[reference].GetValueOrDefault(bin);

    private void Add(ReadOnlySpan<byte> letters)
    {
        for (var start = 0; start < letters.Length; start += BasesPerChunk)
        {
            Sampling.Sample(letters.Slice(start, Math.Min(letters.Length - start, BasesPerChunk + Sampling.K)), kmers);
            foreach (var kmer in kmers)
            {
                foreach (var copy in directory.CopiesOf(kmer.Hash).Span)
                {
                    var (contig, bases) = windows[copy.Text];
                    if (
                        explainedBy[copy.Text] != explained.Count && IsSame(letters[(start + kmer.Start)..], kmer, copy)
                    )
                    {
                        explainedBy[copy.Text] = explained.Count;
                        explained[^1][contig.Bin] = explained[^1].GetValueOrDefault(contig.Bin) + bases.Length;
                    }
                }
            }
        }
    }

    /// <summary>Among the k-mers of many genomes, two often have one hash.</summary>
    private bool IsSame(ReadOnlySpan<byte> letters, SampledKmer kmer, KmerCopy copy)
    {
        var (contig, bases) = windows[copy.Text];
        var own = contig.Letters.Slice(bases.Start + copy.Kmer.Start, Sampling.K);
        return Ascii.EqualsIgnoreCase(
            letters[..Sampling.K],
            kmer.IsReverse == copy.Kmer.IsReverse ? own : Dna.ReverseComplement(own)
        );
    }
}
