using Bwtbin.Index.Bits;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Wavelet;

/// <summary>The bits of one node of a <see cref="HuffmanTree"/>, and their rank directory.</summary>
internal readonly record struct HuffmanNode(Stored<ulong> Bits, Stored<ulong> Ranks)
{
    /// <summary>
    /// A node from one scan of a tree. Each of its two arrays moves to disk past <paramref name="maxBytes"/>.
    /// </summary>
    public static HuffmanNode Of(
        MultiaryTree source,
        HuffmanShape shape,
        int vertex,
        long maxBytes,
        string tempFolder,
        DisposalScope scope
    )
    {
        using var bits = new Spool<ulong>(maxBytes, tempFolder);
        var pending = 0UL;
        var written = 0L;
        var rowsLeft = source.Totals.Rows;
        foreach (var lines in source.Lines.Scan())
        {
            for (long half = 0; half < 2 * lines.Length && rowsLeft > 0; half++, rowsLeft -= Word.Size)
            {
                var word = lines[half >> 1].Half(half);
                var places = shape.Places(vertex, word) & Word.Lowest(Math.Min(Word.Size, rowsLeft));
                var ones = Word.Extract(shape.Places(shape.Child(vertex, 1), word), places);
                pending |= ones << (int)written;
                if ((written & Word.OffsetMask) + Word.Ones(places) >= Word.Size)
                {
                    bits.Add(pending);
                    pending = Word.Overflow(ones, written);
                }

                written += Word.Ones(places);
            }
        }

        // The last word, and the spare one of every bit vector.
        bits.AddRange([pending, 0]);
        var words = bits.Finish(scope);
        using var ranks = new Spool<ulong>(maxBytes, tempFolder);
        var pager = new Pager(words.As<byte>(), maxResident: 0, threads: 0);
        RankDirectory.Write(words.Length, WordAt, ranks.Add);
        words.Evict();
        return new HuffmanNode(words, ranks.Finish(scope));

        ulong WordAt(long word)
        {
            pager.Touch(word * sizeof(ulong));
            return words.Items[word];
        }
    }
}
