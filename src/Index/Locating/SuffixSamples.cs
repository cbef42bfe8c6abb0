using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Locating;

/// <summary>Where a row's suffix lies: in which string, and how many bases from its end.</summary>
internal readonly record struct SuffixPlace(int String, int Length);

/// <summary>
/// A sampled suffix array: the place of every 4,096th row, and of the separators' rows. It is derived from the BWT by
/// list ranking. A walk starts at each such row and stops at the next, so even one long string gives a large batch.
/// </summary>
internal sealed class SuffixSamples
{
    private const int Shift = 12;
    private const long Mask = (1 << Shift) - 1;
    private const int WalksPerTask = 1 << 12;

    private readonly IWaveletTree tree;
    private readonly int strings;
    private readonly SuffixPlace[] places;

    public SuffixSamples(IWaveletTree tree, RunContext run)
    {
        this.tree = tree;
        strings = (int)tree.Totals.Strings;
        places = new SuffixPlace[SampleOf(tree.Totals.Rows - 1) + 1];
        var successors = new (int Sample, int Steps)[places.Length];
        tree.Accept(new Walks(this, Strands.Both, successors, visit: null, run));
        run.ForEach(strings, text =>
        {
            for (int sample = text, length = 0; sample >= 0; sample = successors[sample].Sample)
            {
                places[sample] = new SuffixPlace(text, length);
                length += successors[sample].Steps;
            }
        });
    }

    public SuffixPlace this[long row] => places[SampleOf(row)];

    public static bool IsSampled(long row) => (row & Mask) == 0;

    /// <summary>Visits every row with its string, in no order and without the length of its suffix.</summary>
    public void VisitRows(Strands strands, WalkVisitor visit, RunContext run) =>
        tree.Accept(new Walks(this, strands, successors: null, visit, run));

    private int SampleOf(long row) => (int)(row < strings ? row : strings + (row >> Shift) - FirstBlock);

    private long FirstBlock => (strings + Mask) >> Shift;

    private long RowOf(int sample) => sample < strings ? sample : (sample - strings + FirstBlock) << Shift;

    /// <summary>
    /// The walks from every sample: to learn their successors, or once the places are known, for a visitor.
    /// </summary>
    private sealed class Walks(
        SuffixSamples samples,
        Strands strands,
        (int Sample, int Steps)[]? successors,
        WalkVisitor? visit,
        RunContext run
    ) : ITreeJob
    {
        public void Run<TTree>(TTree tree)
            where TTree : struct, IWaveletTree => run.ForRanges(samples.places.Length, WalksPerTask, (first, end) =>
            {
                run.Report("walking the reads", first, samples.places.Length);
                using var walks = new NativeList<Walk>();
                for (var sample = (int)first; sample < end; sample++)
                {
                    var text = samples.places[sample].String;
                    if (strands == Strands.Both || StringNumber.IsForward(text))
                    {
                        walks.Add(new Walk(samples.RowOf(sample), visit is null ? sample - first : text));
                    }
                }

                for (var steps = 1; walks.Count > 0; steps++)
                {
                    visit?.Invoke(new WalkStep(walks.Items, firstString: 0, length: int.MaxValue, Dna.Separator));
                    walks.Count = Advance(tree, walks.Items, first, steps);
                }
            });

        /// <summary>Moves each walk one base, and returns how many go on.</summary>
        private long Advance<TTree>(TTree tree, Region<Walk> walks, long firstSample, int steps)
            where TTree : struct, IWaveletTree
        {
            long kept = 0;
            for (long i = 0; i < walks.Length; i++)
            {
                var walk = walks[i];
                var row = tree.Step(walk.Row).Row;
                if (!IsSampled(row))
                {
                    tree.Prefetch(row);
                    walks[kept++] = new Walk(row, walk.Lane);
                }
                else if (successors is not null)
                {
                    successors[firstSample + walk.Lane] = (row == 0 ? -1 : samples.SampleOf(row), steps);
                }
            }

            return kept;
        }
    }
}
