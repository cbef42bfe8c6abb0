using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Construction;

/// <summary>Says which strings join a column-wise construction at each column, and at which separator rows.</summary>
internal sealed class StartSchedule
{
    private readonly PackedPieces pieces;
    private readonly Region<int> byLength;
    private readonly BitVector started;

    // The pieces of length n stand in byLength from ends[n - 1] to ends[n], ascending.
    private readonly int[] ends;

    public StartSchedule(PackedPieces pieces, int longest, DisposalScope scope)
    {
        this.pieces = pieces;
        ends = new int[longest + 2];
        foreach (var length in pieces.Lengths)
        {
            if (length <= longest)
            {
                ends[length + 1]++;
                Columns = Math.Max(Columns, length);
            }
        }

        for (var length = 1; length < ends.Length; length++)
        {
            ends[length] += ends[length - 1];
        }

        byLength = scope.Allocate<int>(ends[^1]);
        for (var piece = 0; piece < pieces.Count; piece++)
        {
            if (pieces.Lengths[piece] <= longest)
            {
                byLength[ends[pieces.Lengths[piece]]++] = piece;
            }
        }

        started = BitVector.Allocate(pieces.Count, scope);
    }

    public int Columns { get; }

    public long Strings => 2 * byLength.Length;

    public long StringsOf(int length) => 2L * (ends[length] - ends[length - 1]);

    /// <summary>
    /// Starts the strings of one length. A string's separator sorts after those of the started strings before it.
    /// </summary>
    public Region<Cursor> Start(int length, Region<Cursor> space)
    {
        long count = 0,
            word = 0,
            before = 0;
        foreach (var piece in byLength.Span[ends[length - 1]..ends[length]])
        {
            for (; word < piece >> Word.Shift; word++)
            {
                before += Word.Ones(started.Words[word]);
            }

            started.Words[word] |= 1UL << piece;
            var row = 2 * (before + Word.Ones(started.Words[word] & Word.Below(piece)));
            space[count++] = Cursor.AtEndOf(pieces, 2 * piece, row);
            space[count++] = Cursor.AtEndOf(pieces, (2 * piece) + 1, row + 1);
        }

        return space.Slice(0, count);
    }
}
