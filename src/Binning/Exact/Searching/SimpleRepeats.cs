using System.Runtime.InteropServices;
using Bwtbin.Index;
using Bwtbin.Index.Locating;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Searching;

/// <summary>
/// The reads of the frequent k-mers that are mostly a simple repeat, such as poly-G. Many unrelated queries have those,
/// and a read may have one a hundred times. So each is traced to its reads once, and not again for every query.
/// </summary>
internal sealed class SimpleRepeats(ReadIndex index, RowLocator locator)
{
    // Fewer rows cost little to trace again.
    private const int MinRows = 32;
    private const int LongestUnit = 6;
    private const double MinRepeatedFraction = 0.7;
    private const int RowsPerBatch = 1 << 14;

    // Shorter k-mers are often so by chance.
    private const int MinLength = 12;

    private readonly Dictionary<long, (int Read, int Count)[]> known = [];

    /// <summary>Whether a k-mer is of that kind.</summary>
    public static bool Holds(ReadOnlySpan<byte> codes, BiInterval rows)
    {
        for (var unit = 1; unit <= LongestUnit && rows.Size >= MinRows && codes.Length >= MinLength; unit++)
        {
            if (Dna.Mismatches(codes[unit..], codes[..^unit]) <= (1 - MinRepeatedFraction) * (codes.Length - unit))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The reads that have a k-mer on either strand, each with how often.</summary>
    public (int Read, int Count)[] ReadsOf(BiInterval rows)
    {
        ref var reads = ref CollectionsMarshal.GetValueRefOrAddDefault(
            known,
            Math.Min(rows.Start, rows.ComplementStart),
            out _
        );
        return reads ??= Trace(rows);
    }

    private (int Read, int Count)[] Trace(BiInterval rows)
    {
        var counts = new Dictionary<int, int>();
        for (long done = 0; done < rows.Size; done += RowsPerBatch)
        {
            var first = rows.Start + done;
            var batch = Enumerable.Range(0, (int)Math.Min(RowsPerBatch, rows.Size - done)).Select(row => first + row);
            foreach (var text in locator.StringsOf([.. batch]))
            {
                // A palindrome has a row on each strand of every occurrence.
                if (rows.Start != rows.ComplementStart || StringNumber.IsForward(text))
                {
                    var read = index.Catalog.PieceReads[StringNumber.PieceOf(text)];
                    CollectionsMarshal.GetValueRefOrAddDefault(counts, read, out _)++;
                }
            }
        }

        return [.. counts.Select(read => (read.Key, read.Value))];
    }
}
