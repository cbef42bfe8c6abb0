using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>
/// Aligns a contig with others, outwards from the k-mers that they share. Each thread needs its own.
/// </summary>
internal sealed class ContigAligner
{
    // Matches are sorted into cells of 64 diagonals and 512 bases.
    private const int DiagonalBits = 6;
    private const int CellBits = 9;

    // A prime that is larger than any contig has cells, so that their numbers hash well.
    private const long CellsPerDiagonal = 1_000_003;

    private readonly Wavefront aligner = new();
    private readonly HitGroups<KmerMatch> groups = new();
    private readonly List<Overlap> pieces = [];

    // Those of them that reach past the last match. Two contigs of a mammal have thousands of Alu repeats in common.
    private readonly List<Overlap> open = [];
    private HashSet<long> cells = [];

    private List<DraftContig> targets = [];
    private bool isStrict;
    private byte[]? otherStrand;

    /// <summary>The overlaps that some matches lead to. The query is first in each.</summary>
    /// <param name="query">A contig, and the number that it has in the overlaps.</param>
    /// <param name="matches">Its matches, from left to right. They are used up.</param>
    /// <param name="others">The contigs, as the matches number them.</param>
    /// <param name="strictly">
    /// Whether to align only what reads cannot tell apart, or all that is of one species.
    /// </param>
    public List<Overlap> Align(
        (DraftContig Contig, int Number) query,
        List<KmerMatch> matches,
        List<DraftContig> others,
        bool strictly
    )
    {
        (targets, isStrict, otherStrand) = (others, strictly, null);
        var strands = groups.Of(CollectionsMarshal.AsSpan(matches), minHits: 1);
        matches.Clear();
        var wanted = Tuning.Resolve.MinPartners + (query.Contig.Length / Tuning.Resolve.BasesPerPartner);
        if (strands.Count > wanted)
        {
            strands.Sort(static (one, other) => (other.Length, one.Start).CompareTo((one.Length, other.Start)));
            CollectionsMarshal.SetCount(strands, wanted);
        }

        var overlaps = new List<Overlap>();
        foreach (var strand in strands)
        {
            AlignStrand(query.Contig, query.Number, groups[strand]);
            foreach (var overlap in pieces)
            {
                if (overlap.Score >= Tuning.Resolve.MinOverlapScore && !IsTrivial(overlap))
                {
                    overlaps.Add(overlap);
                }
            }
        }

        return overlaps;
    }

    /// <summary>An overlap, carried on through the differences that errors and strains give.</summary>
    public Overlap Loosened(Overlap overlap)
    {
        var (first, second) = (overlap.First, overlap.Second);
        var (left, right) = (Onward(isRight: false), Onward(isRight: true));
        var (before, after) = overlap.IsOpposite ? (right, left) : (left, right);
        return new Overlap(
            first with { Bases = new Interval(first.Bases.Start - left.Query, first.Bases.End + right.Query) },
            second with { Bases = new Interval(second.Bases.Start - before.Target, second.Bases.End + after.Target) },
            overlap.IsOpposite,
            overlap.Differences + left.Differences + right.Differences
        );

        Extension Onward(bool isRight) =>
            aligner.Rightwards(
                first.Sequel(isRight, Tuning.Resolve.MaxLoosened),
                second.Sequel(isRight != overlap.IsOpposite, Tuning.Resolve.MaxLoosened),
                overlap.Kind.Costs
            );
    }

    /// <summary>Whether a match lies on an alignment, so that it would only give that again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool LiesOn(Overlap overlap, KmerMatch match)
    {
        const int BasesPerIndel = 16;
        var (onFirst, onSecond) = (overlap.First.Bases, overlap.Second.Bases);
        var passed = match.OnQuery.Start - onFirst.Start;
        var passedInSecond = overlap.IsOpposite
            ? onSecond.End - match.OnContig.Start - KmerHashTable.K
            : match.OnContig.Start - onSecond.Start;
        var indels = Math.Min(overlap.Differences, overlap.Kind.Shift + (onFirst.Length / BasesPerIndel));
        return passed >= 0 && passed < onFirst.Length && Math.Abs(passed - passedInSecond) <= indels;
    }

    /// <summary>
    /// The two as one, if the second follows the first after a short stretch that does not align: a longer indel
    /// between strains, or a bad patch in a noisy read.
    /// </summary>
    private static Overlap? Chained(Overlap one, Overlap next)
    {
        var gap = next.First.Bases.Start - one.First.Bases.End;
        var (before, after) = one.IsOpposite ? (next, one) : (one, next);
        var otherGap = after.Second.Bases.Start - before.Second.Bases.End;
        var longest = Math.Min(one.Kind.Bubble, one.Length + next.Length);
        return Math.Max(gap, otherGap) > longest || Math.Min(gap, otherGap) < -one.Kind.Overhang
            ? null
            : new Overlap(
                one.First with
                {
                    Bases = one.First.Bases.Hull(next.First.Bases),
                },
                one.Second with
                {
                    Bases = one.Second.Bases.Hull(next.Second.Bases),
                },
                one.IsOpposite,
                one.Differences
                    + next.Differences
                    + Math.Max(1, Math.Min(gap, otherGap) / Tuning.Resolve.BasesPerDifferenceInBubble)
            );
    }

    /// <summary>Whether a contig's own repeat has led an alignment with itself onto the main diagonal.</summary>
    private static bool IsTrivial(Overlap overlap) =>
        overlap.First.Number == overlap.Second.Number
        && !overlap.IsOpposite
        && (
            overlap.First.Bases.Start == overlap.Second.Bases.Start
            || overlap.First.Bases.End == overlap.Second.Bases.End
        );

    /// <summary>Aligns from each match with one strand of one contig that no alignment has passed yet.</summary>
    private void AlignStrand(DraftContig query, int number, ReadOnlySpan<KmerMatch> some)
    {
        pieces.Clear();
        open.Clear();
        var target = targets[some[0].Contig];
        var skipsShort = query.Kind == ReadKind.Long && target.Kind == ReadKind.Long;
        cells = skipsShort ? new HashSet<long>(some.Length) : cells;
        foreach (var match in skipsShort ? some : [])
        {
            cells.Add(CellOf(match));
        }

        foreach (var match in some)
        {
            if (!IsPassed(match) && !(skipsShort && IsInShortRepeat(match, query, target)))
            {
                pieces.Add(Extend(query, number, match));
                open.Add(pieces[^1]);
            }
        }

        if (pieces.Count == 1 || isStrict)
        {
            return;
        }

        pieces.RemoveAll(piece => piece.Score < Tuning.Resolve.MinOverlapScore || IsTrivial(piece));
        pieces.Sort((one, other) => one.First.Bases.Start.CompareTo(other.First.Bases.Start));
        for (var i = 0; i < pieces.Count; i++)
        {
            var reach = pieces[i].Kind.Bubble;
            for (
                var j = i + 1;
                j < pieces.Count && pieces[j].First.Bases.Start - pieces[i].First.Bases.End <= reach;
                j++
            )
            {
                if (Chained(pieces[i], pieces[j]) is { } chain)
                {
                    pieces[i] = chain;
                    pieces.RemoveAt(j--);
                }
            }
        }
    }

    private static long CellOf(KmerMatch match)
    {
        var diagonal = match.OnContig.Start + (match.IsOpposite ? match.OnQuery.Start : -match.OnQuery.Start);
        return ((diagonal >> DiagonalBits) * CellsPerDiagonal) + (match.OnQuery.Start >> CellBits);
    }

    /// <summary>
    /// Whether a match lies well within both contigs, with no other on its diagonal some hundred bases away. Any long
    /// read spans such a repeat, so it is not worth aligning.
    /// </summary>
    private bool IsInShortRepeat(KmerMatch match, DraftContig query, DraftContig target)
    {
        var (cell, margin) = (CellOf(match), -ReadKind.Long.Shift);
        foreach (var step in (ReadOnlySpan<int>)[2, -2, 3, -3])
        {
            for (long drift = -1; drift <= 1; drift++)
            {
                if (cells.Contains(cell + step + (drift * CellsPerDiagonal)))
                {
                    return false;
                }
            }
        }

        return new Interval(0, query.Length).Widened(margin).Holds(match.OnQuery.Start)
            && new Interval(0, target.Length).Widened(margin).Holds(match.OnContig.Start);
    }

    private bool IsPassed(KmerMatch match)
    {
        for (var i = open.Count - 1; i >= 0; i--)
        {
            if (open[i].First.Bases.End <= match.OnQuery.Start)
            {
                open.RemoveAt(i);
            }
            else if (LiesOn(open[i], match))
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Overlap Extend(DraftContig query, int number, KmerMatch match)
    {
        var target = targets[match.Contig];
        var letters = match.IsOpposite ? otherStrand ??= Dna.ReverseComplement(query.Letters) : query.Letters;
        var i = match.IsOpposite ? query.Length - match.OnQuery.Start - KmerHashTable.K : match.OnQuery.Start;
        var j = match.OnContig.Start;
        var kind = ReadKind.Of(Math.Max(query.LongestRead, target.LongestRead));
        var costs = isStrict ? kind.RepeatCosts : kind.Costs;
        var left = aligner.Leftwards(letters.AsSpan(0, i), target.Letters.AsSpan(0, j), costs);
        var right = aligner.Rightwards(letters.AsSpan(i), target.Letters.AsSpan(j), costs);
        var onQuery = new Interval(i - left.Query, i + right.Query);
        return new Overlap(
            new AlignedPart(query, number, match.IsOpposite ? query.Turn.Of(onQuery) : onQuery),
            new AlignedPart(target, match.Contig, new Interval(j - left.Target, j + right.Target)),
            match.IsOpposite,
            left.Differences + right.Differences
        );
    }
}
