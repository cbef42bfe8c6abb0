using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Layout;

/// <summary>Aligns the two reads of every anchor.</summary>
internal static class MatchFinder
{
    private const int Lookahead = 12;
    private const int MatchesPerFlush = 4096;

    /// <summary>Hands over every match, many at a time and on any thread.</summary>
    public static void Find(Anchors anchors, ReadAligner aligner, Action<ReadOnlySpan<ReadMatch>> take, RunContext run)
    {
        using var scratch = new DisposalScope();
        var lists = run.ForEachWorker(() => scratch.Add(new NativeList<AnchorSide>()));
        run.For(anchors.Buckets, (worker, bucket) =>
        {
            run.Report("aligning reads", bucket, anchors.Buckets);
            anchors.Read(bucket, lists[worker]);
            Align(lists[worker].Items, aligner, take);
        });
    }

    private static void Align(Region<AnchorSide> sides, ReadAligner aligner, Action<ReadOnlySpan<ReadMatch>> take)
    {
        var found = new List<ReadMatch>();
        for (long i = 0; i < sides.Length; i += 2)
        {
            var far = Math.Min(sides.Length - 2, i + (4 * Lookahead));
            var near = Math.Min(sides.Length - 2, i + (2 * Lookahead));
            aligner.PrefetchPlace(sides[far].Suffix);
            aligner.PrefetchPlace(sides[far + 1].Suffix);
            aligner.PrefetchBases(sides[near].Suffix);
            aligner.PrefetchBases(sides[near + 1].Suffix);
            if (aligner.Align(sides[i].Suffix, sides[i + 1].Suffix) is { } match)
            {
                found.Add(match);
            }

            if (found.Count == MatchesPerFlush || i + 2 == sides.Length)
            {
                take(CollectionsMarshal.AsSpan(found));
                found.Clear();
            }
        }
    }
}
