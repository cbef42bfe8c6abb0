using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>Gathers draft contigs. They take one buffer budget, and beyond that wait on disk.</summary>
internal sealed class LayoutBuilder(RunContext run) : IDisposable
{
    private const int Lists = 4;
    private const long BasesPerFlush = 1 << 22;

    private readonly Spool<PlacedRead> reads = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<int> readEnds = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<int> lengths = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<byte> bases = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly List<int> circles = [];

    public void Add(IEnumerable<DraftContig> contigs)
    {
        using var next = contigs.GetEnumerator();
        for (var hasMore = true; hasMore;)
        {
            using var packed = new PackedPieces();
            while (packed.Positions < BasesPerFlush && (hasMore = next.MoveNext()))
            {
                circles.AddRange(next.Current.IsCircular ? [(int)readEnds.Count] : []);
                packed.Add(next.Current.Letters);
                reads.AddRange(CollectionsMarshal.AsSpan(next.Current.Reads));
                readEnds.Add((int)reads.Count);
            }

            lengths.AddRange(packed.Lengths);
            bases.AddRange(packed.Bytes);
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
            [.. circles],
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
}
