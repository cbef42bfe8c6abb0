using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Bins;

/// <summary>The consensus of each segment: the stretches of the draft contigs in which its reads lie.</summary>
internal sealed class SegmentSequences
{
    private readonly PackedPieces consensus;
    private readonly BaseMask mask;
    private readonly Region<Stretch> stretches;
    private readonly int[] firstStretches;

    public SegmentSequences(AssemblyGraph graph, DisposalScope scope, RunContext run)
    {
        var layout = graph.Drafts;
        consensus = layout.Consensus;
        mask = new BaseMask(layout.Consensus, scope);
        run.ForEach(layout.Count, mask.MaskLowComplexity);

        var all = scope.Add(new NativeList<Stretch>());
        for (var draft = 0; draft < layout.Count; draft++)
        {
            AddStretches(draft, layout, graph.SegmentOfRead, all);
        }

        // A contig of a second strain, or a poor read, lies beside a longer contig. The segment's length tells.
        RadixSort.Sort(all.Items, run);
        firstStretches = new int[graph.Segments.Length + 1];
        var (items, kept, next) = (all.Items, 0, 0);
        for (var segment = 0; segment < graph.Segments.Length; segment++)
        {
            for (long length = 0; next < items.Length && items[next].Segment == segment; next++)
            {
                if (length + (items[next].Bases.Length / 2) <= graph.Segments[segment].Length || length == 0)
                {
                    length += items[next].Bases.Length;
                    items[kept++] = items[next];
                }
            }

            firstStretches[segment + 1] = kept;
        }

        stretches = items;
    }

    /// <summary>Counts the k-mers of a segment, or of a window of it, but for those in simple repeats.</summary>
    public void CountKmers(int segment, CanonicalKmers kmers, Span<float> counts, Interval? window = null)
    {
        for (int i = firstStretches[segment], passed = 0; i < firstStretches[segment + 1]; i++)
        {
            var (_, draft, bases) = stretches[i];
            var whole = new Interval(passed, passed + bases.Length);
            var part = whole.Within(window ?? whole);
            mask.CountKmers(draft, bases.Start + part.Start - passed, part.Length, kmers, counts);
            passed = whole.End;
        }
    }

    /// <summary>A segment's stretches as capital letters, with an N after each.</summary>
    public byte[] LettersOf(int segment)
    {
        var letters = new List<byte>();
        for (var i = firstStretches[segment]; i < firstStretches[segment + 1]; i++)
        {
            var own = new byte[stretches[i].Bases.Length];
            consensus.Spell(stretches[i].Draft, stretches[i].Bases.Start, own);
            letters.AddRange(own);
            letters.Add(Dna.Unknown);
        }

        return [.. letters];
    }

    /// <summary>A draft passes from one segment to the next halfway between the middles of two reads.</summary>
    private static void AddStretches(int draft, ContigStore layout, int[] segmentOfRead, NativeList<Stretch> stretches)
    {
        var reads = layout.ReadsOf(draft);
        var length = layout.Consensus.Lengths[draft];
        var (start, lastMiddle, segment) = (0, 0, segmentOfRead[reads[0].Read]);
        foreach (var read in reads)
        {
            if (read.Span.Middle > lastMiddle && segmentOfRead[read.Read] != segment)
            {
                var end = Math.Clamp((lastMiddle + read.Span.Middle) / 2, start, length);
                stretches.Add(new Stretch(segment, draft, new Interval(start, end)));
                (start, segment) = (end, segmentOfRead[read.Read]);
            }

            lastMiddle = Math.Max(lastMiddle, read.Span.Middle);
        }

        stretches.Add(new Stretch(segment, draft, new Interval(start, length)));
    }

    /// <summary>Stretches sort by segment, and the longest first.</summary>
    private readonly record struct Stretch(int Segment, int Draft, Interval Bases) : IKeyed
    {
        public ulong Key => new Pair(Segment, int.MaxValue - Bases.Length).Key;
    }
}
