using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Construction;

/// <summary>
/// Inserts one column's bases into a bucket of the partial BWT, and moves each cursor on by its rank. It works on a
/// window that fits the cache, in three passes that have no branch on the data, and need no special instructions.
/// </summary>
internal sealed class BucketInserter : IDisposable
{
    public const int SpareWords = 2;

    // A window's counts must fit 16 bits each.
    private const int WindowWords = 512;
    private const int WindowRows = WindowWords * Word.Size;
    private const int CountBits = 16;
    private const int Lookahead = 64;

    // Four counts in one word, from three popcounts:
    // every row starts as an A, and each set level moves it to another base.
    private const ulong CountA = 1;
    private const ulong CountC = CountA << CountBits;
    private const ulong CountG = CountC << CountBits;
    private const ulong CountT = CountG << CountBits;

    // A product with this has the sum of the four counts in the place of the last.
    private const ulong CountAll = CountA + CountC + CountG + CountT;

    // For each word of the window, the counts of its new bases; and then those of all bases in the words before it.
    private readonly NativeArray<ulong> wordCounts = new(WindowWords);

    public static long Sum(ReadOnlySpan<long> counts) => counts[0] + counts[1] + counts[2] + counts[3];

    /// <summary>Moves a bucket's bases to another word of its room.</summary>
    public static void Move(Region<BaseWord> room, ref long firstWord, long rows, long target)
    {
        room.Slice(firstWord, Word.CountFor(rows)).CopyTo(room.Slice(target, Word.CountFor(rows)));
        firstWord = target;
    }

    /// <summary>Inserts the base that each cursor has in a slot of its cache, at the cursor's row.</summary>
    /// <param name="room">The bucket's room, which holds the new bases too, and <see cref="SpareWords"/>.</param>
    /// <param name="firstWord">Where in that the bases start. They grow downwards, so that they need no copy.</param>
    /// <param name="held">The count of each base in the bucket, which is brought up to date.</param>
    /// <param name="cursors">In row order.</param>
    /// <param name="slot">The slot of this column.</param>
    /// <param name="ranks">The count of each base before the bucket.</param>
    /// <param name="moved">Takes the cursors, by the base inserted.</param>
    public void Insert(
        Region<BaseWord> room,
        ref long firstWord,
        Span<long> held,
        Region<Cursor> cursors,
        int slot,
        ReadOnlySpan<long> ranks,
        ref QueueTails<Cursor> moved
    )
    {
        // The new start lies lower by as much as is inserted, so that no base is written over before it is read.
        var (rows, lead) = (Sum(held), Word.CountFor(cursors.Length));
        if (firstWord < lead)
        {
            Move(room, ref firstWord, rows, room.Length - Word.CountFor(rows) - 1);
        }

        var old = room.Slice(firstWord, Word.CountFor(rows) + 1);
        firstWord -= lead;
        held.Clear();
        var total = rows + cursors.Length;
        for (long start = 0, inserted = 0; start < total; start += WindowRows)
        {
            var windowRows = Math.Min(WindowRows, total - start);
            var words = (windowRows + Word.OffsetMask) >> Word.Shift;
            var window = room.Slice(firstWord + (start >> Word.Shift), words);
            var rest = cursors.Slice(inserted, cursors.Length - inserted);
            wordCounts.Items.Slice(0, words).Span.Clear();
            var inWindow = rest.Slice(0, CountNew(rest, start, slot));
            var counts = MoveOld(old, start - inserted, window, windowRows);
            InsertNew(
                inWindow,
                start,
                slot,
                window,
                [ranks[0] + held[0], ranks[1] + held[1], ranks[2] + held[2], ranks[3] + held[3]],
                ref moved
            );
            inserted += inWindow.Length;
            for (var code = 0; code < Dna.Size; code++)
            {
                held[code] += CountOf(counts, code);
            }
        }
    }

    public void Dispose() => wordCounts.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long CountOf(ulong counts, int code) => (ushort)(counts >> (code * CountBits));

    /// <summary>Counts the new bases of each word of the window, and returns their number.</summary>
    private long CountNew(Region<Cursor> cursors, long start, int slot)
    {
        var counts = wordCounts.Items;
        long i = 0;
        for (; i < cursors.Length; i++)
        {
            var cursor = cursors[i];
            var row = cursor.Row - start;
            if (row >= WindowRows)
            {
                break;
            }

            counts[row >> Word.Shift] += CountA << (cursor.BaseAt(slot) * CountBits);
        }

        return i;
    }

    /// <summary>
    /// Gives each word the old bases that it will hold, in its lowest places, and returns the window's counts.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong MoveOld(Region<BaseWord> old, long position, Region<BaseWord> merged, long rows)
    {
        var counts = wordCounts.Items;

        // Places past the last row take nothing from the old bases, and so hold A.
        var unused = (ulong)((merged.Length << Word.Shift) - rows);
        counts[merged.Length - 1] += unused * CountA;
        var from = old.As<Vector128<ulong>>();
        var to = merged.As<Vector128<ulong>>();
        ulong before = 0;
        for (long i = 0; i < merged.Length; i++)
        {
            from.Prefetch((position >> Word.Shift) + Lookahead);
            var added = counts[i];
            var kept = Word.Size - (added * CountAll / CountT);
            var bases = Word.Join(from[position >> Word.Shift], from[(position >> Word.Shift) + 1], position);
            to[i] = bases & Vector128.Create(Word.UpTo(kept));
            position += (long)kept;
            counts[i] = before;
            before += added + kept;
            var (low, high) = merged[i];
            before +=
                (ulong.PopCount(low) * (CountC - CountA))
                + (ulong.PopCount(high) * (CountG - CountA))
                + (ulong.PopCount(low & high) * (CountT + CountA - CountC - CountG));
        }

        return before - (unused * CountA);
    }

    /// <summary>The cursors come in row order, so the rows above each are final, and give its rank.</summary>
    private void InsertNew(
        Region<Cursor> cursors,
        long start,
        int slot,
        Region<BaseWord> merged,
        ReadOnlySpan<long> ranks,
        ref QueueTails<Cursor> moved
    )
    {
        var counts = wordCounts.Items.As<ushort>();
        ranks = ranks[..Dna.Size];
        for (long i = 0; i < cursors.Length; i++)
        {
            var (row, code) = (cursors[i].Row - start, cursors[i].BaseAt(slot));
            var rank = ranks[code] + counts[(row >> Word.Shift << Dna.CodeBits) + (uint)code];
            rank += merged[row >> Word.Shift].Insert(code, row);
            moved.Add(code, cursors[i].MovedTo(rank));
        }
    }
}
