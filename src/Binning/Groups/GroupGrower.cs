using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Groups;

/// <summary>
/// Grows groups of reads from confirmed mates, from the longest overlap down, and from the other mates.
/// Two groups stay apart once both stand for a full stretch of genome, or if their depths clearly differ.
/// </summary>
internal sealed class GroupGrower
{
    // An overlap that adds less than this share of a read to k bases is weak. Genomes share such stretches, and only at
    // low depth is one likely to be the best that a true neighbour has. Reads without mates, or cut short by a mask,
    // have nothing better.
    private const double WeakOverlap = 0.15;
    private const double MostDepthForWeak = 4;

    private readonly DisjointSets sets;
    private readonly Stretch[] stretches;
    private readonly ReadScale scale;

    private GroupGrower(ReadCatalog catalog, float[] depths, ReadScale scale)
    {
        this.scale = scale;
        sets = new DisjointSets(catalog.Count);
        stretches = new Stretch[catalog.Count];
        for (var read = 0; read < catalog.Count; read++)
        {
            stretches[read] = Stretch.OfRead(catalog.Lengths[read], depths[read]);
        }
    }

    public static Partition Grow(ReadEvidence evidence, PairTrust[] pairs, RunContext run)
    {
        var (catalog, depths, isMasked, overlaps, scale) = evidence;
        var grower = new GroupGrower(catalog, depths, scale);
        grower.ConsiderMates(pairs, PairTrust.Confirmed);
        overlaps.ForEach((first, second, length) => grower.Consider(first, second, IsWeak(first, second, length)), run);
        grower.ConsiderMates(pairs, PairTrust.Plausible);
        return Partition.ByFirstRead(catalog.Count, catalog.Count, grower.sets.Find);

        bool IsWeak(int first, int second, int length) =>
            length < scale.K + (WeakOverlap * scale.ReadLength)
            && catalog.MateOf(first) != first
            && !isMasked[first]
            && !isMasked[second];
    }

    private void ConsiderMates(PairTrust[] pairs, PairTrust trust)
    {
        for (var read = 0; read < pairs.Length; read++)
        {
            if (pairs[read] == trust)
            {
                Consider(read, read + 1, isWeak: false);
            }
        }
    }

    private void Consider(int oneRead, int otherRead, bool isWeak)
    {
        var one = sets.Find(oneRead);
        var other = sets.Find(otherRead);
        if (
            one != other
            && (stretches[one], stretches[other]) is var (first, second)
            && Math.Min(first.Span, second.Span) < scale.GroupSpan
            && !first.ClearlyDiffersFrom(second, scale.ReadLength)
            && !(isWeak && Math.Max(first.Depth, second.Depth) > MostDepthForWeak)
        )
        {
            stretches[sets.Union(one, other)] = first + second;
        }
    }
}
