using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Searching;

/// <summary>A set of rows: a hash table while they are few, as a gene's are, and then a bit for every row.</summary>
internal sealed class RowSet(long rows) : IDisposable
{
    // Beyond one row in this many, clearing the bits costs less than the table would.
    private const int RowsPerHashed = 1 << 13;
    private const int MinHashed = 1 << 8;

    private readonly HashSet<long> few = [];
    private readonly DisposalScope scope = new();
    private BitVector many;
    private bool usesBits;

    public void Prefetch(long row) => many.Prefetch(usesBits ? row : 0);

    /// <summary>Adds a row, and returns whether it is new.</summary>
    public bool Add(long row)
    {
        if (!usesBits && few.Count > MinHashed + (rows / RowsPerHashed))
        {
            many = many.Words.Length > 0 ? many : BitVector.Allocate(rows, scope);
            usesBits = true;
            foreach (var earlier in few)
            {
                Add(earlier);
            }
        }

        if (!usesBits)
        {
            return few.Add(row);
        }

        ref var word = ref many.Words[row >> Word.Shift];
        var before = word;
        word |= 1UL << (int)row;
        return word != before;
    }

    public void Clear()
    {
        if (usesBits)
        {
            foreach (var chunk in new Stored<ulong>(many.Words).Scan())
            {
                chunk.Span.Clear();
            }
        }

        few.Clear();
        usesBits = false;
    }

    public void Dispose() => scope.Dispose();
}
