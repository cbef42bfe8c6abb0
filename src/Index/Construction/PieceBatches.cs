using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Construction;

/// <summary>
/// The pieces of all reads, in batches whose BWT can be built in <paramref name="maxBytes"/>.
/// If there are several, they wait on disk.
/// </summary>
internal sealed class PieceBatches(int longestShort, long maxBytes, RunContext run) : IDisposable
{
    private readonly List<(long Offset, int Pieces)> spilled = [];
    private PackedPieces open = new();
    private BatchSize openSize;
    private TempFile? file;

    public long Pieces { get; private set; }

    public bool IsOnDisk => file is not null;

    /// <summary>Appends a piece that holds nothing but <see cref="Dna.Bases"/>.</summary>
    public void Add(ReadOnlySpan<byte> letters)
    {
        var isLong = letters.Length > longestShort;
        if (openSize.With(letters.Length, isLong).BuildingBytes > maxBytes && open.Count > 0)
        {
            Spill();
        }

        open.Add(letters);
        openSize = openSize.With(letters.Length, isLong);
        Pieces++;
    }

    /// <summary>The batches in order. The caller disposes each before it takes the next.</summary>
    public IEnumerable<PackedPieces> Take()
    {
        if (file is null)
        {
            return [open];
        }

        Spill();
        return spilled.Select(batch => open = PackedPieces.Read(file, batch.Offset, batch.Pieces));
    }

    public void Dispose()
    {
        open.Dispose();
        file?.Dispose();
    }

    private void Spill()
    {
        file ??= new TempFile(run.Memory.TempFolder);
        spilled.Add((open.AppendTo(file), open.Count));
        open.Dispose();
        open = new PackedPieces();
        openSize = default;
    }
}
