using Bwtbin.Index.Bits;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Mapping;

/// <summary>
/// Aligns two stretches from end to end with the fewest differences, a column of the matrix in one word (Myers 1999).
/// The word slides along the diagonal (Hyyrö 2003), so a base costs the same however noisy the reads are. An alignment
/// that strays more than about 30 bases from the diagonal is not the best. Each thread needs its own.
/// </summary>
internal sealed class BandAligner
{
    private const int FractionBits = 32;

    private Column[] columns = new Column[1 << 10];

    /// <summary>Adds the differences to a list, in order, with an offset in each sequence.</summary>
    public void Align(ReadOnlySpan<byte> query, ReadOnlySpan<byte> target, List<Edit> edits, (int Query, int Target) at)
    {
        var equal = query.CommonPrefixLength(target);
        query = query[equal..];
        target = target[equal..];
        at = (at.Query + equal, at.Target + equal);
        var (i, j) = (query.Length, target.Length);
        for (; i > 0 && j > 0 && query[i - 1] == target[j - 1]; i--, j--) { }

        Fill(query[..i], target[..j]);
        var first = edits.Count;
        while (i > 0 || j > 0)
        {
            if (i > 0 && j > 0 && query[i - 1] == target[j - 1])
            {
                (i, j) = (i - 1, j - 1);
                continue;
            }

            var (queryBases, targetBases) = j == 0 ? (1, 0) : columns[j - 1].StepInto(i - 1);
            (i, j) = (i - queryBases, j - targetBases);
            edits.Add(new Edit(at.Query + i, at.Target + j, queryBases, targetBases));
        }

        edits.Reverse(first, edits.Count - first);
    }

    private void Fill(ReadOnlySpan<byte> query, ReadOnlySpan<byte> target)
    {
        if (columns.Length < target.Length)
        {
            columns = new Column[2 * target.Length];
        }

        // The two bits of the code of each base in the band.
        var (low, high) = (0UL, 0UL);
        for (var row = 0; row < Math.Min(Word.Size, query.Length); row++)
        {
            var code = (ulong)Dna.CodeOf(query[row]);
            (low, high) = (low | ((code & 1) << row), high | ((code >> 1) << row));
        }

        var (rises, falls, top) = (ulong.MaxValue, 0UL, 0);
        var slope = ((long)query.Length << FractionBits) / Math.Max(1, target.Length);
        for (var j = 0; j < target.Length; j++)
        {
            var wanted = Math.Min(query.Length - Word.Size, (int)((slope * (j + 1)) >> FractionBits) - Word.HalfSize);
            for (; top < wanted; top++)
            {
                var next = (ulong)Dna.CodeOf(query[top + Word.Size]);
                (low, high) = ((low >> 1) | (next << 63), (high >> 1) | ((next >> 1) << 63));
                (rises, falls) = ((rises >> 1) | (1UL << 63), falls >> 1);
            }

            var code = (ulong)Dna.CodeOf(target[j]);
            var matches = (low ^ ((code & 1) - 1)) & (high ^ ((code >> 1) - 1));
            var level = (((matches & rises) + rises) ^ rises) | matches | falls;
            var risesAcross = falls | ~(level | rises);
            var above = (risesAcross << 1) | 1;
            (rises, falls) = (((level & rises) << 1) | ~(level | above), level & above);
            columns[j] = new Column(rises, level, top);
        }
    }

    /// <param name="Rises">The rows whose distance is one more than that of the row above.</param>
    /// <param name="Level">Those where it equals that of the row above in the column before.</param>
    /// <param name="Top">The row of the lowest bit.</param>
    private readonly record struct Column(ulong Rises, ulong Level, int Top)
    {
        /// <summary>The bases of each sequence in the last step to a cell whose bases differ.</summary>
        public (int Query, int Target) StepInto(int row) =>
            row < Top ? (0, 1)
            : row >= Top + Word.Size ? (1, 0)
            : ((Level >> (row - Top)) & 1) == 0 ? (1, 1)
            : ((Rises >> (row - Top)) & 1) != 0 ? (1, 0)
            : (0, 1);
    }
}
