using Bwtbin.Binning.Components;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Scoring;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;

namespace Bwtbin.Binning.Sweeps;

/// <summary>The components of one k, in figures.</summary>
/// <param name="K">The k-mer length.</param>
/// <param name="Components">Their number.</param>
/// <param name="Largest">The reads in the largest.</param>
/// <param name="Singletons">Those of one read.</param>
/// <param name="N50">The largest size such that components of that size or more hold half of the reads.</param>
/// <param name="ShareInLarge">
/// The fraction of the reads in components of <see cref="Sweep.LargeComponent"/> or more.
/// </param>
/// <param name="Score">How well they match the truth, if one was given.</param>
public sealed record SweepRow(
    int K,
    int Components,
    int Largest,
    int Singletons,
    int N50,
    double ShareInLarge,
    BinScore? Score
);

/// <summary>Describes the exact components of many values of k.</summary>
public static class Sweep
{
    /// <summary>The size from which the published pipeline uses a component.</summary>
    public const int LargeComponent = 200;

    /// <summary>
    /// A row for each k, ascending. A k that the forest does not cover costs a traversal and an inversion of its own.
    /// </summary>
    public static IReadOnlyList<SweepRow> Run(
        ReadIndex index,
        OverlapForest? forest,
        IEnumerable<int> ks,
        bool joinMates,
        Truth? truth,
        RunContext run
    )
    {
        run = index.StartStage(NeedFor(index.Summary, truth is not null), run);
        var covered = ks.Distinct().ToLookup(k => forest?.Covers(k) ?? false);
        var rows = new List<SweepRow>();
        foreach (var (k, sets) in forest?.Descend(covered[true], joinMates) ?? [])
        {
            run.Report("sweeping", rows.Count, covered.Sum(group => group.Count()));
            rows.Add(
                Describe(
                    k,
                    sets.Count,
                    sets.SizeOf,
                    truth?.Score(Partition.ByFirstRead(sets.Count, sets.Count, sets.Find))
                )
            );
        }

        foreach (var k in covered[false])
        {
            var components = ReadComponents.Find(index, new ComponentOptions(k) { JoinMates = joinMates }, run);
            rows.Add(
                Describe(k, components.Count, component => components.Sizes[component + 1], truth?.Score(components))
            );
        }

        return [.. rows.OrderBy(row => row.K)];
    }

    /// <summary>The same with the forest in a file, which is built and saved there if it is missing or stale.</summary>
    public static IReadOnlyList<SweepRow> RunWithCache(
        ReadIndex index,
        string forestFile,
        IReadOnlyList<int> ks,
        bool joinMates,
        Truth? truth,
        RunContext run
    )
    {
        run = index.StartStage(NeedFor(index.Summary, truth is not null), run);
        var isOfUse = ks.Any(k => k >= OverlapForest.FloorFor(index));
        var forest = isOfUse ? OverlapForest.Load(index, forestFile) : null;
        if (isOfUse && forest is null)
        {
            forest = OverlapForest.Build(index, run);
            Caches.TrySave(forestFile, forest.Save, run);
        }

        return Run(index, forest, ks, joinMates, truth, run);
    }

    /// <summary>Sums up so many sizes, of which some may be 0.</summary>
    internal static MemoryNeed NeedFor(IndexSummary index, bool withTruth) =>
        QueryNeeds.Sweep(index) + (withTruth ? LabelTable.NeedFor(index) : default);

    private static SweepRow Describe(int k, int count, Func<int, int> sizeOf, BinScore? score)
    {
        var small = new int[LargeComponent];
        var large = new List<(int Size, int Count)>();
        for (var i = 0; i < count; i++)
        {
            var size = sizeOf(i);
            if (size < LargeComponent)
            {
                small[size]++;
            }
            else
            {
                large.Add((size, 1));
            }
        }

        var falling = large
            .Concat(small.Select((components, size) => (Size: size, Count: components)))
            .Where(bar => bar is { Size: > 0, Count: > 0 })
            .OrderDescending()
            .ToList();
        var reads = falling.Sum(bar => (long)bar.Size * bar.Count);
        long held = 0;
        var n50 = falling.Find(bar => 2 * (held += (long)bar.Size * bar.Count) >= reads).Size;
        return new SweepRow(
            k,
            count - small[0],
            falling.FirstOrDefault().Size,
            small[1],
            n50,
            (double)large.Sum(bar => bar.Size) / Math.Max(1, reads),
            score
        );
    }
}
