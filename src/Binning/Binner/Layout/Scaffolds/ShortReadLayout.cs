using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// From short reads to draft contigs. Their overlaps come from the index, and join them greedily in groups with rough
/// places. This makes those places exact: each group is trimmed of adapters, and gets its consensus by a vote.
/// </summary>
/// <param name="rough">The groups, before pairs have joined them.</param>
/// <param name="run">How to run.</param>
internal sealed class ShortReadLayout(ReadLayout rough, RunContext run)
{
    private const int TasksPerWave = 8;
    private const long BasesPerTask = 1 << 19;

    /// <summary>Is shown each group before its consensus is taken, on any thread.</summary>
    public Action<List<PlacedRead>>? Observer { get; init; }

    /// <summary>The bases of each read that lie in its insert.</summary>
    /// <param name="reads">The reads.</param>
    /// <param name="trimmedLengths">Their lengths without the adapters that were recognised.</param>
    public int[] InsertLengths(CleanReads reads, int[] trimmedLengths)
    {
        var catalog = reads.Catalog;
        var lengths = new int[catalog.Count];
        run.ForEach(catalog.Count, read =>
        {
            var (own, mate) = (rough.Find(read), rough.Find(catalog.MateOf(read)));
            var length = trimmedLengths[read];
            lengths[read] =
                own.Contig == mate.Contig ? InsertTrimmer.UpToMate(own.Pose.Inverse.Of(mate.Pose), length) : length;
        });
        run.ForEach(reads.Pieces.Count, piece =>
        {
            var read = catalog.PieceReads[piece];
            if (piece + 1 == reads.Pieces.Count || catalog.PieceReads[piece + 1] != read)
            {
                lengths[read] = InsertTrimmer.WithoutPolyG(reads, piece, lengths[read]);
            }
        });
        return lengths;
    }

    /// <summary>Contigs that hold each read once, but for those that have their places already.</summary>
    public IEnumerable<DraftContig> Drafts(ReadLetters all, bool[] isPlaced)
    {
        var groups = rough.Groups(run);
        var callers = run.ForEachWorker(() => new ConsensusCaller(all));
        foreach (var wave in Tasks(groups, all).Chunk(TasksPerWave * run.Threads))
        {
            run.Report("taking the consensus", wave[0].Start, groups.Groups);
            var contigs = new List<DraftContig>[wave.Length];
            run.For(wave.Length, (worker, task) =>
            {
                contigs[task] = [];
                for (var group = wave[task].Start; group < wave[task].End; group++)
                {
                    if (!groups[group].IsEmpty && !isPlaced.ElementAtOrDefault(group))
                    {
                        callers[worker].AddContigs(Placed(groups[group], all), contigs[task]);
                    }
                }
            });
            foreach (var contig in contigs.SelectMany(some => some))
            {
                yield return contig;
            }
        }
    }

    /// <summary>Ranges of groups that are each worth handing out.</summary>
    private static IEnumerable<Interval> Tasks(Members groups, ReadLetters all)
    {
        long size = 0;
        for (int first = 0, group = 0; group < groups.Groups; group++)
        {
            size += groups[group].IsEmpty
                ? 0
                : groups[group].Length * (ContigStore.BytesPerRead + (long)all.LengthOf(groups[group][0]));
            if (size >= BasesPerTask || group + 1 == groups.Groups)
            {
                yield return new Interval(first, group + 1);
                (first, size) = (group + 1, 0);
            }
        }
    }

    private List<PlacedRead> Placed(ReadOnlySpan<int> group, ReadLetters all)
    {
        var placed = new List<PlacedRead>(group.Length);
        foreach (var read in group)
        {
            placed.Add(new PlacedRead(read, 0, all.LengthOf(read), IsReverse: false).In(rough.Find(read).Pose));
        }

        placed.Sort();
        Observer?.Invoke(placed);
        return placed;
    }
}
