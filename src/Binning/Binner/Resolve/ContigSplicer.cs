using System.Runtime.InteropServices;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Resolve;

/// <summary>Makes the joins that were chosen.</summary>
internal static class ContigSplicer
{
    /// <summary>One contig for each chain of joins. A ring stays open at its weakest join.</summary>
    /// <param name="contigs">As the joins number them.</param>
    /// <param name="joins">The best first.</param>
    /// <param name="run">How to run.</param>
    public static DraftContig[] Chains(List<DraftContig> contigs, List<Join> joins, RunContext run)
    {
        var chains = new DisjointSets(contigs.Count);
        var next = new Join?[2 * contigs.Count];
        foreach (var join in joins.Where(join => chains.Find(join.From.Contig) != chains.Find(join.To.Contig)))
        {
            chains.Union(join.From.Contig, join.To.Contig);
            (next[join.From.Number], next[join.To.Number]) = (join, join.Swapped);
        }

        var starts = new List<ContigEnd>();
        var isDone = new bool[contigs.Count];
        for (var number = 0; number < next.Length; number++)
        {
            var start = ContigEnd.Of(number);
            if (next[number] is null && !isDone[chains.Find(start.Contig)])
            {
                isDone[chains.Find(start.Contig)] = true;
                starts.Add(start);
            }
        }

        return run.Map(
            starts,
            start => next[start.Other.Number] is null ? contigs[start.Contig] : Chain(contigs, start, next)
        );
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

            // The two overlaps of a short contig may end out of order, even by more than the chain has so far.
            var to = contig.Length - (exit?.Overlap.First.Beyond(exit.Value.IsRight) ?? 0);
            letters.AddRange(contig.Letters.AsSpan(from, Math.Max(0, to - from)));
            CollectionsMarshal.SetCount(letters, letters.Count - Math.Clamp(from - to, 0, letters.Count));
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
