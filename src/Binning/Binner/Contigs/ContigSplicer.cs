using System.Runtime.InteropServices;
using Bwtbin.Binning.Consensus;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Contigs;

/// <summary>Makes the joins that were chosen.</summary>
internal static class ContigSplicer
{
    // A circle with more of its reads in repeats is the unit of a tandem repeat, or lies between two copies of one.
    private const double MaxFractionInRepeats = 0.5;

    /// <summary>One contig for each chain of joins. A ring stays open at its weakest join.</summary>
    /// <param name="contigs">As the joins number them.</param>
    /// <param name="joins">The best first.</param>
    public static List<DraftContig> Chains(List<DraftContig> contigs, List<Join> joins)
    {
        var chains = new DisjointSets(contigs.Count);
        var next = new Join?[2 * contigs.Count];
        foreach (var join in joins.Where(join => chains.Find(join.From.Contig) != chains.Find(join.To.Contig)))
        {
            chains.Union(join.From.Contig, join.To.Contig);
            (next[join.From.Number], next[join.To.Number]) = (join, join.Swapped);
        }

        var spliced = new List<DraftContig>();
        var isDone = new bool[contigs.Count];
        for (var number = 0; number < next.Length; number++)
        {
            var start = new ContigEnd(number / 2, number % 2 == 1);
            if (next[number] is null && !isDone[chains.Find(start.Contig)])
            {
                isDone[chains.Find(start.Contig)] = true;
                spliced.Add(next[start.Other.Number] is null ? contigs[start.Contig] : Chain(contigs, start, next));
            }
        }

        return spliced;
    }

    /// <summary>The same contigs, with each that joins itself as a circle, once round.</summary>
    public static List<DraftContig> Circles(List<DraftContig> contigs, List<Join> joins)
    {
        var closed = new List<DraftContig>(contigs);
        foreach (var join in joins.Where(join => join.From.Contig == join.To.Contig))
        {
            var contig = contigs[join.From.Contig];
            var endsInRepeat = contig.Reads[0].IsInRepeat || contig.Reads[^1].IsInRepeat;
            if (
                (join.Pairs > 0 || !endsInRepeat)
                && contig.Reads.Count(read => read.IsInRepeat) <= MaxFractionInRepeats * contig.Reads.Count
                && Circle(contig, (join.IsRight ? join.Swapped : join).Overlap) is { } circle
            )
            {
                closed[join.From.Contig] = circle;
            }
        }

        return closed;
    }

    /// <summary>The circle of a contig whose start aligns with its end. It may have gone round many times.</summary>
    private static DraftContig? Circle(DraftContig contig, Overlap overlap)
    {
        var turn = new Interval(overlap.First.Bases.Start, overlap.Second.Bases.Start);
        if (!contig.IsSolid || turn.Length < Math.Min(contig.LongestRead, ContigFinisher.MinLength))
        {
            return null;
        }

        var reads = contig.Reads.Select(read =>
        {
            while (read.Start >= turn.End && overlap.Swapped.Moved(read) is var back && back.Start < read.Start)
            {
                read = back;
            }

            return read.Start < turn.Start ? overlap.Moved(read) : read;
        });
        var open = contig.Slice(turn, reads);
        return new DraftContig(open.Letters, open.Reads) { IsCircular = true };
    }

    /// <summary>Each contig gives its bases up to where its overlap with the next one ends.</summary>
    private static DraftContig Chain(List<DraftContig> contigs, ContigEnd start, Join?[] next)
    {
        var (letters, reads) = (new List<byte>(), new List<PlacedRead>());
        Overlap? entry = null;
        for (var end = start; ;)
        {
            var contig = end.IsRight ? contigs[end.Contig].Reversed() : contigs[end.Contig];
            var exit = next[end.Other.Number];
            var from = 0;
            if (entry is { } entered)
            {
                from = entered.First.Bases.End;
                reads.AddRange(contig.Reads.Select(entered.Moved));
            }
            else
            {
                reads.AddRange(contig.Reads);
            }

            // The two overlaps of a short contig may end out of order, by a few unaligned bases.
            var to = contig.Length - (exit?.Overlap.First.Beyond(exit.Value.IsRight) ?? 0);
            letters.AddRange(contig.Letters.AsSpan(from, Math.Max(0, to - from)));
            CollectionsMarshal.SetCount(letters, letters.Count - Math.Max(0, from - to));
            if (exit is not { } join)
            {
                return new DraftContig([.. letters], reads);
            }

            end = join.To;
            var (own, onward) = (join.Overlap.First, join.Overlap.Second);
            entry = new Overlap(
                onward with { Bases = end.IsRight ? onward.Contig.Turn.Of(onward.Bases) : onward.Bases },
                own with { Bases = new Interval(letters.Count - own.Bases.Length, letters.Count) },
                IsOpposite: false,
                join.Overlap.Differences
            );
        }
    }
}
