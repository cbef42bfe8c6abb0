using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// For each residue, its score against every position of a query. A row is filled when a target first needs it.
/// </summary>
internal sealed class QueryProfile<T>(Scoring scoring)
    where T : unmanaged, IBinaryInteger<T>
{
    // A block may hang over either end, where nothing must score.
    private const int Padding = ScoreMatrix<T>.Block;

    private AlignedBuffer<T> rows;
    private int rowLength;
    private byte[] query = [];
    private Profile? family;
    private uint filled;

    public ReadOnlySpan<byte> Query => query;

    /// <summary>
    /// The score at a position, of a residue that was prepared. Those of the next positions follow it.
    /// </summary>
    public ref T this[byte residue, int position] => ref rows[(residue * rowLength) + Padding + position];

    /// <summary>Takes a query. If that is the consensus of a family, the scores are the family's own.</summary>
    public void Use(byte[] sequence, Profile? ofFamily)
    {
        if (sequence != query || rowLength == 0)
        {
            (query, family, filled) = (sequence, ofFamily, 0);
            rowLength = (query.Length + (3 * Padding)) & -Padding;
            rows.Reserve(Residues.Count * rowLength);
        }
    }

    public void Prepare(ReadOnlySpan<byte> target)
    {
        uint wanted = 0;
        foreach (var residue in target)
        {
            wanted |= 1U << residue;
        }

        for (var missing = wanted & ~filled; missing != 0; missing &= missing - 1)
        {
            Fill(BitOperations.TrailingZeroCount(missing));
        }

        filled |= wanted;
    }

    /// <summary>Fills all of a row but its last few positions, and returns how many that was.</summary>
    private static int FillVectors(ReadOnlySpan<sbyte> scores, ReadOnlySpan<byte> codes, Span<short> row)
    {
        var table = new ResidueTable(MemoryMarshal.AsBytes(scores));
        var width = Vector128<sbyte>.Count;
        var done = 0;
        for (; done + width <= codes.Length; done += width)
        {
            var (first, second) = Vector128.Widen(table.LookUp(Vector128.Create(codes[done..])).AsSByte());
            first.CopyTo(row[done..]);
            second.CopyTo(row[(done + (width / 2))..]);
        }

        return done;
    }

    private void Fill(int residue)
    {
        rows.Slice(residue * rowLength, Padding).Fill(T.CreateTruncating(-scoring.GapOpen));
        var row = rows.Slice((residue * rowLength) + Padding, rowLength - Padding);
        var scores = scoring.Row(residue);
        var codes = query;
        var isPlain = family is null && typeof(T) == typeof(short);
        var done = isPlain ? FillVectors(scores, codes, MemoryMarshal.Cast<T, short>(row)) : 0;
        for (var i = done; i < codes.Length; i++)
        {
            row[i] = T.CreateTruncating(family?[i, residue] ?? scores[codes[i]]);
        }

        row[query.Length..].Fill(T.CreateTruncating(-scoring.GapOpen));
    }
}
