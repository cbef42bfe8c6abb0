using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Mapping;

/// <summary>A sampled k-mer, and the number of the text that has it.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct KmerCopy(SampledKmer Kmer, int Text) : IKeyed
{
    public ulong Key => new Pair((int)Kmer.Hash, Text).Key;
}

/// <summary>
/// Where the sampled k-mers of some texts lie, sorted by hash, in 13 bytes each. Its size is bounded whatever the depth
/// and the repeats: a frequent k-mer keeps only its copies in the first texts, and a full table leaves out the highest
/// hashes, which is just a sparser sample.
/// </summary>
internal sealed class KmerDirectory
{
    /// <summary>With the longest reads first, so many hold all that the layout of one place needs.</summary>
    public const int MaxCopies = 48;

    private const int BytesPerCopy = 13;
    private const int BucketBits = 8;
    private const int BucketShift = 32 - BucketBits;
    private const int CopiesPerSlot = 8;
    private const int BasesPerChunk = 1 << 16;
    private const int TextsPerTask = 64;
    private const long MaxBufferBytes = 16 * MemoryNeed.Mebibyte;

    private readonly Region<KmerCopy> copies;
    private readonly Region<long> firstOfSlot;
    private readonly int slotShift;

    /// <param name="texts">The texts.</param>
    /// <param name="sampling">Which k-mers to take.</param>
    /// <param name="minCopies">A rarer k-mer is left out.</param>
    /// <param name="maxBytes">The most memory that it may take.</param>
    /// <param name="scope">Holds that.</param>
    /// <param name="run">How to run.</param>
    public KmerDirectory(
        Texts texts,
        KmerSampling sampling,
        int minCopies,
        long maxBytes,
        DisposalScope scope,
        RunContext run
    )
    {
        (Sampling, Lengths) = (sampling, texts.Lengths);
        using var buckets = Distribute(texts, sampling, run);
        var kept = scope.Add(new NativeList<KmerCopy>());
        EndOfHashes = (long)Collect(buckets, minCopies, maxBytes / BytesPerCopy, kept, run) << BucketShift;
        copies = kept.Items;

        slotShift = 32 - Math.Min(31, BitOperations.Log2((ulong)(copies.Length / CopiesPerSlot) | 2));
        firstOfSlot = scope.Allocate<long>((1L << (32 - slotShift)) + 1);
        for (long slot = 0, next = 0; slot < firstOfSlot.Length; slot++)
        {
            for (; next < copies.Length && copies[next].Kmer.Hash >> slotShift < slot; next++) { }

            firstOfSlot[slot] = next;
        }
    }

    public KmerSampling Sampling { get; }

    /// <summary>Those of the texts.</summary>
    public int[] Lengths { get; }

    /// <summary>The hashes from this one on were left out for lack of room.</summary>
    public long EndOfHashes { get; }

    /// <summary>By hash, then by text, then by position.</summary>
    public Region<KmerCopy> Copies => copies;

    /// <summary>Starts loading where a hash's copies lie.</summary>
    public void PrefetchSlot(uint hash) => firstOfSlot.Prefetch(hash >> slotShift);

    /// <summary>Starts loading the copies, once their slot has had time to load.</summary>
    public void PrefetchCopies(uint hash)
    {
        copies.Prefetch(firstOfSlot[hash >> slotShift]);
        copies.Prefetch(firstOfSlot[hash >> slotShift] + (CopiesPerSlot / 2) + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Region<KmerCopy> CopiesOf(uint hash)
    {
        var (first, end) = RangeOf(hash);
        return copies.Slice(first, end - first);
    }

    /// <summary>Where those lie among <see cref="Copies"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (long First, long End) RangeOf(uint hash)
    {
        var (first, limit) = (firstOfSlot[hash >> slotShift], firstOfSlot[(hash >> slotShift) + 1]);
        for (; first < limit && copies[first].Kmer.Hash < hash; first++) { }

        var end = first;
        for (; end < limit && copies[end].Kmer.Hash == hash; end++) { }

        return (first, end);
    }

    private static BucketFile<KmerCopy> Distribute(Texts texts, KmerSampling sampling, RunContext run)
    {
        const int CopiesPerFlush = 32;
        using var scope = new DisposalScope();
        var bufferBytes = Math.Min(Math.Min(MaxBufferBytes, run.Memory.BufferBudget), BytesPerCopy * texts.Bases);
        var buckets = scope.Add(new BucketFile<KmerCopy>(1 << BucketBits, bufferBytes, run.Memory.TempFolder));
        run.ForRanges(texts.Count, TextsPerTask, (first, end) =>
        {
            run.Report("sampling k-mers", first, texts.Count);
            var (waiting, counts) = (new KmerCopy[buckets.Count * CopiesPerFlush], new int[buckets.Count]);
            var kmers = new List<SampledKmer>();
            for (var text = (int)first; text < end; text++)
            {
                for (var start = 0; start < texts.Lengths[text]; start += BasesPerChunk)
                {
                    var chunkEnd = Math.Min(texts.Lengths[text], start + BasesPerChunk + sampling.K - 1);
                    sampling.Sample(texts.Spell(text, new Interval(start, chunkEnd)), kmers);
                    foreach (var kmer in CollectionsMarshal.AsSpan(kmers))
                    {
                        var bucket = (int)(kmer.Hash >> BucketShift);
                        var copy = new KmerCopy(kmer with { Place = kmer.Place + (2 * start) }, text);
                        waiting[(bucket * CopiesPerFlush) + counts[bucket]++] = copy;
                        if (counts[bucket] == CopiesPerFlush)
                        {
                            Flush(bucket);
                        }
                    }
                }
            }

            for (var bucket = 0; bucket < buckets.Count; bucket++)
            {
                Flush(bucket);
            }

            void Flush(int bucket)
            {
                buckets.Add(bucket, waiting.AsSpan(bucket * CopiesPerFlush, counts[bucket]));
                counts[bucket] = 0;
            }
        });
        scope.Transfer();
        return buckets;
    }

    /// <summary>Sorts and keeps the first buckets, and returns how many fit.</summary>
    private static int Collect(
        BucketFile<KmerCopy> buckets,
        int minCopies,
        long maxCount,
        NativeList<KmerCopy> kept,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        var lists = run.ForEachWorker(() => scratch.Add(new NativeList<KmerCopy>()));
        for (var first = 0; first < buckets.Count; first += lists.Length)
        {
            run.Report("sampling k-mers", first, buckets.Count);
            var wave = Math.Min(lists.Length, buckets.Count - first);
            run.For(wave, i =>
            {
                buckets.Read(first + i, lists[i]);
                RadixSort.Sort(lists[i].Items);
                lists[i].Count = Thin(lists[i].Items, minCopies);
            });
            for (var i = 0; i < wave; i++)
            {
                if (kept.Count + lists[i].Count > maxCount)
                {
                    return first + i;
                }

                kept.AddRange(lists[i].Items);
            }
        }

        return buckets.Count;
    }

    /// <summary>Moves the copies that are kept to the front, and returns their number.</summary>
    private static long Thin(Region<KmerCopy> sorted, int minCopies)
    {
        long kept = 0;
        for (long first = 0, end; first < sorted.Length; first = end)
        {
            var hasTies = false;
            for (end = first + 1; end < sorted.Length && sorted[end].Kmer.Hash == sorted[first].Kmer.Hash; end++)
            {
                hasTies |= sorted[end].Text == sorted[end - 1].Text;
            }

            // The threads have left the copies within one text in no fixed order.
            if (hasTies)
            {
                sorted.Slice(first, end - first).Span.Sort(static (one, other) =>
                    (one.Text, one.Kmer.Place).CompareTo((other.Text, other.Kmer.Place))
                );
            }

            for (var i = first; end - first >= minCopies && i < Math.Min(end, first + MaxCopies); i++)
            {
                sorted[kept++] = sorted[i];
            }
        }

        return kept;
    }
}
