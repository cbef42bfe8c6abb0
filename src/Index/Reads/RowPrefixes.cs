using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Reads;

/// <summary>
/// The first few bases of any row's suffix: the C array of an FM-index, for k-mers in place of single bases.
/// It takes 8 bytes for each k-mer.
/// </summary>
internal sealed class RowPrefixes
{
    // For each k-mer in alphabetical order, the rows that sort before it; and last, more than any row.
    private readonly long[] starts;

    public RowPrefixes(IWaveletTree tree, int k)
    {
        K = k;
        long[] shorter = [0];
        for (var length = 1; length <= k; length++)
        {
            shorter = [.. Enumerable.Range(0, Dna.Size).SelectMany(code => shorter.Select(row => tree.Lf(code, row)))];
        }

        starts = [.. shorter, long.MaxValue];
    }

    public int K { get; }

    /// <summary>
    /// The first k bases of a suffix, the first in the lowest bits. Those past the end of a shorter suffix are 0.
    /// </summary>
    /// <param name="row">Its row.</param>
    /// <param name="length">Its bases.</param>
    /// <param name="hint">0 at first. It saves the search where rows come in order.</param>
    public ulong At(long row, int length, ref int hint)
    {
        if (row >= starts[hint] || (hint > 0 && row < starts[hint - 1]))
        {
            hint = KmersUpTo(row);
        }

        // A suffix that ends early sorts before the first k-mer that it starts.
        return Dna.ReverseComplement(~(ulong)(length < K ? hint : hint - 1), K);
    }

    private int KmersUpTo(long row) => BinarySearch.FirstFailing(starts.Length, kmer => starts[kmer] <= row);
}
