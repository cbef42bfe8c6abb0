using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>Gathers draft contigs. They take one buffer budget, and beyond that wait on disk.</summary>
internal sealed class ContigStoreBuilder(RunContext run) : IDisposable
{
    private const int Lists = 4;
    private const long BasesPerFlush = 1 << 20;

    private readonly Spool<PlacedRead> reads = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<int> readEnds = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<int> lengths = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly Spool<byte> bases = new(run.Memory.BufferBudget / Lists, run.Memory.TempFolder);
    private readonly List<int> circles = [];
    private PackedPieces packed = new();

    public void Add(IEnumerable<DraftContig> contigs)
    {
        foreach (var contig in contigs)
        {
            Add(contig);
        }
    }

    public void Add(DraftContig contig)
    {
        if (contig.IsCircular)
        {
            circles.Add((int)readEnds.Count);
        }

        packed.Add(contig.Letters);
        reads.AddRange(CollectionsMarshal.AsSpan(contig.Reads));
        readEnds.Add((int)reads.Count);
        if (packed.Positions >= BasesPerFlush)
        {
            Flush();
        }
    }

    public ContigStore Finish(DisposalScope scope)
    {
        Flush();
        using var scratch = new DisposalScope();
        return new ContigStore(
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
        packed.Dispose();
    }

    private void Flush()
    {
        lengths.AddRange(packed.Lengths);
        bases.AddRange(packed.Bytes);
        packed.Dispose();
        packed = new PackedPieces();
    }
}
