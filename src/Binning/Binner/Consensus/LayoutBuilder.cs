using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>Makes a rough layout exact. What it finds takes one buffer budget, and beyond that waits on disk.</summary>
internal sealed class LayoutBuilder(ReadLetters all, RunContext run) : IDisposable
{
    private const int Lists = 4;
    private const int TasksPerWave = 8;
    private const long BasesPerTask = 1 << 19;

    private readonly Spool<PlacedRead> reads = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<int> readEnds = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<int> lengths = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<byte> bases = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);

    /// <summary>Is shown each group before its consensus is taken, on any thread.</summary>
    public Action<List<PlacedRead>>? Observer { get; init; }

    /// <summary>Takes the consensus of each group of reads.</summary>
    /// <param name="groups">The reads of each group. A group may be empty.</param>
    /// <param name="poseOf">About how a read lies in its group.</param>
    public void Add(Members groups, Func<int, Pose> poseOf)
    {
        var callers = Enumerable.Range(0, run.Threads).Select(_ => new ConsensusCaller(all)).ToArray();
        foreach (var wave in Tasks(groups).Chunk(TasksPerWave * run.Threads))
        {
            run.Report("taking the consensus", wave[0].Start, groups.Groups);
            var contigs = new List<DraftContig>[wave.Length];
            run.For(wave.Length, (worker, task) =>
            {
                contigs[task] = [];
                for (var group = wave[task].Start; group < wave[task].End; group++)
                {
                    if (!groups[group].IsEmpty)
                    {
                        callers[worker].AddContigs(Placed(groups[group], poseOf), contigs[task]);
                    }
                }
            });
            Append(contigs.SelectMany(some => some));
        }
    }

    public Layout Finish(DisposalScope scope)
    {
        using var scratch = new DisposalScope();
        return new Layout(
            reads.Finish(scope),
            readEnds.Finish(scope),
            lengths.Finish(scratch),
            bases.Finish(scratch),
            scope
        );
    }

    public void Dispose()
    {
        reads.Dispose();
        readEnds.Dispose();
        lengths.Dispose();
        bases.Dispose();
    }

    /// <summary>Ranges of groups that are each worth handing out.</summary>
    private IEnumerable<Interval> Tasks(Members groups)
    {
        long size = 0;
        for (int first = 0, group = 0; group < groups.Groups; group++)
        {
            size += groups[group].IsEmpty
                ? 0
                : groups[group].Length * (Layout.BytesPerRead + (long)all.LengthOf(groups[group][0]));
            if (size >= BasesPerTask || group + 1 == groups.Groups)
            {
                yield return new Interval(first, group + 1);
                (first, size) = (group + 1, 0);
            }
        }
    }

    private List<PlacedRead> Placed(ReadOnlySpan<int> group, Func<int, Pose> poseOf)
    {
        var placed = new List<PlacedRead>(group.Length);
        foreach (var read in group)
        {
            placed.Add(new PlacedRead(read, 0, all.LengthOf(read), IsReverse: false).In(poseOf(read)));
        }

        placed.Sort();
        Observer?.Invoke(placed);
        return placed;
    }

    private void Append(IEnumerable<DraftContig> contigs)
    {
        using var packed = new PackedPieces();
        foreach (var contig in contigs)
        {
            packed.Add(contig.Letters);
            reads.AddRange(CollectionsMarshal.AsSpan(contig.Reads));
            readEnds.Add((int)reads.Count);
        }

        lengths.AddRange(packed.Lengths);
        bases.AddRange(packed.Bytes);
    }
}
