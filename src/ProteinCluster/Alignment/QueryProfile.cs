using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// For each residue, its score against every position of a query. A row is filled when it is first needed.
/// </summary>
internal sealed class QueryProfile<T>(Scoring scoring)
    where T : unmanaged, IBinaryInteger<T>
{
    // A vector may hang over the end, where nothing must score.
    private const int Padding = 16;

    private readonly T[][] rows = [.. Enumerable.Repeat(Array.Empty<T>(), Residues.Count)];
    private byte[] query = [];
    private uint filled;

    public void Use(byte[] sequence) => (query, filled) = (sequence, sequence == query ? filled : 0);

    public T[] this[byte residue] => ((filled >> residue) & 1) != 0 ? rows[residue] : Fill(residue);

    /// <summary>
    /// Looks up sixteen scores at a time, in the two halves of the row, and returns how many positions that filled.
    /// </summary>
    private static int FillVectors(ReadOnlySpan<sbyte> scores, ReadOnlySpan<byte> codes, Span<short> row)
    {
        var width = Vector128<sbyte>.Count;
        var done = 0;
        var low = Vector128.Create(scores);
        var high = Vector128.Create(scores[width..]);
        for (; done + width <= codes.Length; done += width)
        {
            var places = Vector128.Create(codes[done..]).AsSByte();
            var (first, second) = Vector128.Widen(
                Vector128.Shuffle(low, places) | Vector128.Shuffle(high, places - Vector128.Create((sbyte)width))
            );
            first.CopyTo(row[done..]);
            second.CopyTo(row[(done + (width / 2))..]);
        }

        return done;
    }

    private T[] Fill(byte residue)
    {
        var row = rows[residue] =
            rows[residue].Length >= query.Length + Padding ? rows[residue] : new T[query.Length + Padding];
        var scores = scoring.Row(residue);
        var codes = query;
        for (
            var i =
                typeof(T) == typeof(short) ? FillVectors(scores, codes, MemoryMarshal.Cast<T, short>(row.AsSpan())) : 0;
            i < codes.Length;
            i++
        )
        {
            row[i] = T.CreateTruncating(scores[codes[i]]);
        }

        row.AsSpan(query.Length, Padding).Fill(T.CreateTruncating(-scoring.GapOpen));
        filled |= 1U << residue;
        return row;
    }
}
