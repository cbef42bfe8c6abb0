using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Follows the reads that go on from a contig's end, through the index, until they spell the start of a contig. That
/// crosses what no contig holds: a short repeat, a trimmed tip, or reads that went to no bin.
/// </summary>
internal sealed class ReadWalker(ReadIndex index, List<DraftContig> contigs)
{
    /// <summary>Within one metagenome, hardly any two sequences share so many bases by chance.</summary>
    public const int K = 24;

    // A longer stretch would be a contig. In a tangle, a walk gives up after so many steps on all its branches.
    private const int MaxDistance = FinishedContig.MinLength;
    private const int MaxSteps = 4 * MaxDistance;

    // Reads drop out as the string that is searched grows, so every few bases the search starts anew.
    private const int BasesPerSearch = 16;

    // The pages of the index leave memory again after so many walks.
    private const int WalksPerWave = 1 << 10;

    private readonly ILookup<ulong, ContigEnd> starts = ContigEnd
        .AllOf(contigs.Count)
        .Where(end => !contigs[end.Contig].IsCircular)
        .ToLookup(end => Dna.ReverseComplement(Dna.Pack(contigs[end.Contig].Tail(end.IsRight, K)), K));

    public List<ContigEdge> EdgesFrom(List<ContigEnd> ends, RunContext run)
    {
        var edges = new List<ContigEdge>();
        foreach (var wave in ends.Chunk(WalksPerWave))
        {
            run.Report("linking contigs", 0, 0);
            var found = new List<ContigEdge>[wave.Length];
            run.For(wave.Length, i => found[i] = EdgesFrom(wave[i]));
            edges.AddRange(found.SelectMany(own => own));
            index.Tree.Evict();
        }

        return edges;
    }

    private List<ContigEdge> EdgesFrom(ContigEnd end)
    {
        var (edges, seen) = (new List<ContigEdge>(), new HashSet<ulong>());
        var pending = new Queue<(ulong Kmer, BiInterval Rows, int Walked)>();
        pending.Enqueue((Dna.Pack(contigs[end.Contig].Tail(end.IsRight, K)), default, 0));
        while (seen.Count < MaxSteps && pending.TryDequeue(out var walk))
        {
            var (kmer, rows, walked) = walk;
            var reached = walked > 0 ? starts[kmer].Where(other => other != end).ToList() : [];
            edges.AddRange(reached.Select(other => new ContigEdge(end, other, LinkEvidence.Reads, walked - K)));
            if (reached.Count > 0 || walked == MaxDistance + K || !seen.Add(kmer))
            {
                continue;
            }

            var next = walked % BasesPerSearch > 0 ? index.Bwt.EnumerateRight(rows).ToList() : [];
            next = next.Count > 0 ? next : [.. index.Bwt.EnumerateRight(index.Bwt.Find(Dna.Spell(kmer, K)))];
            var least = Tuning.Resolve.MinShareOfBranch * next.Sum(longer => longer.Interval.Size);
            foreach (var (nucleotide, longer) in next.Where(longer => longer.Interval.Size >= least))
            {
                pending.Enqueue((Dna.Next(kmer, (int)nucleotide, K), longer, walked + 1));
            }
        }

        return edges;
    }
}
