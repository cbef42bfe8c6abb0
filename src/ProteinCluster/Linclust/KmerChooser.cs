using Bwtbin.Index.Bits;
using Bwtbin.Index.Kmers;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Chooses a sequence's distinct k-mers of lowest hash, each at its first position: its MinHash sketch.
/// </summary>
internal sealed class KmerChooser(KmerCoder coder, ulong salt)
{
    // The first try keeps this many k-mers for each that is wanted, and is nearly always enough.
    private const double Spare = 1.7;

    private Kmer[] sampled = [];
    private Kmer[] sorted = [];
    private int[] starts = [];

    /// <summary>The k-mers, with their hashes as codes. They hold until the next call.</summary>
    public ReadOnlySpan<Kmer> Choose(ReadOnlySpan<byte> sequence, int wanted)
    {
        var limit = ulong.CreateSaturating(
            Spare * wanted / Math.Max(1, sequence.Length - coder.Span + 1) * ulong.MaxValue
        );
        while (true)
        {
            var distinct = SortDistinct(coder.Sample(sequence, salt, limit, ref sampled), limit);
            if (distinct.Length >= wanted || limit == ulong.MaxValue)
            {
                return distinct[..Math.Min(wanted, distinct.Length)];
            }

            limit += Math.Min(limit, ulong.MaxValue - limit);
        }
    }

    /// <summary>
    /// Hashes are spread evenly, so a bucket sort leaves next to nothing for the insertion sort after it.
    /// </summary>
    private Span<Kmer> SortDistinct(ReadOnlySpan<Kmer> kmers, ulong limit)
    {
        var shift = Math.Clamp((int)ulong.Log2(limit) - int.Log2(kmers.Length) - 1, 0, Word.OffsetMask);
        var buckets = (int)(limit >> shift) + 1;
        starts = starts.Length > buckets ? starts : new int[buckets + 1];
        sorted = sorted.Length >= kmers.Length ? sorted : new Kmer[2 * kmers.Length];
        var next = starts.AsSpan(0, buckets + 1);
        next.Clear();
        foreach (var kmer in kmers)
        {
            next[(int)(kmer.Code >> shift) + 1]++;
        }

        for (int bucket = 0, sum = 0; bucket < next.Length; bucket++)
        {
            next[bucket] = sum += next[bucket];
        }

        var order = sorted.AsSpan(0, kmers.Length);
        foreach (var kmer in kmers)
        {
            order[next[(int)(kmer.Code >> shift)]++] = kmer;
        }

        var count = 0;
        foreach (var kmer in order)
        {
            var place = count;
            while (place > 0 && order[place - 1].Code > kmer.Code)
            {
                place--;
            }

            if (place == 0 || order[place - 1].Code != kmer.Code)
            {
                for (var later = count++; later > place; later--)
                {
                    order[later] = order[later - 1];
                }

                order[place] = kmer;
            }
        }

        return order[..count];
    }
}
