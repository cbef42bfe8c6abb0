using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Results;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Scoring;

/// <summary>Some contigs, beside the genome that they should spell.</summary>
/// <param name="Completeness">The fraction of the genome that they cover.</param>
/// <param name="Nga50">
/// Half of the genome lies in correct stretches of this length or more; 0 if half is not covered.
/// </param>
/// <param name="Misjoins">The places where a contig jumps by over 1,000 bases, or turns round.</param>
/// <param name="ErrorsPer100Kb">The mismatches, and the bases in gaps, for each 100,000 that align.</param>
public sealed record ContigScore(double Completeness, int Nga50, int Misjoins, double ErrorsPer100Kb)
{
    // As in QUAST (Gurevich et al. 2013).
    private const int MaxJump = 1000;

    // Shorter alignments are mostly with other copies of a repeat.
    private const int MinAlignment = 300;
    private const double Per100Kb = 1e5;

    /// <summary>Aligns each contig with a genome, which may be a circle. What does not align is left out.</summary>
    internal static ContigScore Of(IEnumerable<Contig> contigs, byte[] genome)
    {
        var search = new OverlapSearch(new RunContext { Threads = 1 });
        search.Keep(search.Find([new DraftContig(genome, [])]));
        var paths = search
            .Find([.. contigs.Select(contig => new DraftContig([.. contig.Letters], []))])
            .Select(one => BestAlignments(one.Overlaps))
            .ToList();
        var stretches = paths.SelectMany(path => Stretches(path, genome.Length)).OrderDescending().ToList();
        var hits = paths.SelectMany(path => path).ToList();
        var isCovered = new bool[genome.Length];
        hits.ForEach(hit => isCovered.AsSpan(hit.Second.Bases.Start, hit.Second.Bases.Length).Fill(true));
        long rest = genome.Length;
        return new ContigScore(
            (double)isCovered.AsSpan().Count(true) / genome.Length,
            stretches.Find(length => (rest -= 2L * length) <= 0),
            stretches.Count - paths.Count(path => path.Count > 0),
            Per100Kb * hits.Sum(hit => hit.Differences) / Math.Max(1, hits.Sum(hit => (long)hit.Length))
        );
    }

    /// <summary>The best alignments that each add to the others, in order along the contig.</summary>
    private static List<Overlap> BestAlignments(List<Overlap> all)
    {
        var best = new List<Overlap>();
        foreach (var hit in all.OrderByDescending(hit => hit.Score))
        {
            var shared = best.Sum(other => Math.Max(0, other.First.Bases.Within(hit.First.Bases).Length));
            if (hit.First.Bases.Length - shared >= MinAlignment)
            {
                best.Add(hit);
            }
        }

        return [.. best.OrderBy(hit => hit.First.Bases.Start)];
    }

    /// <summary>The lengths of the parts of a contig between its misjoins.</summary>
    private static List<int> Stretches(List<Overlap> path, int genomeLength)
    {
        var stretches = new List<int>();
        foreach (var (i, hit) in path.Index())
        {
            var jump = i > 0 ? Math.Abs(DiagonalOf(hit) - DiagonalOf(path[i - 1])) % genomeLength : 0;
            if (i == 0 || hit.IsOpposite != path[i - 1].IsOpposite || Math.Min(jump, genomeLength - jump) > MaxJump)
            {
                stretches.Add(0);
            }

            stretches[^1] += hit.Second.Bases.Length;
        }

        return stretches;

        static int DiagonalOf(Overlap hit) =>
            hit.IsOpposite
                ? hit.Second.Bases.End + hit.First.Bases.Start
                : hit.Second.Bases.Start - hit.First.Bases.Start;
    }
}
