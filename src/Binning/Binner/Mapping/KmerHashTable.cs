using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Mapping;

/// <summary>A growing hash table of the sampled k-mers of some contigs, in up to 30 bytes each.</summary>
internal sealed class KmerHashTable
{
    /// <summary>The length of the k-mers from which contigs are aligned with each other.</summary>
    public const int K = 16;

    public static readonly KmerSampling Sampling = new(K, Spacing: 6);

    /// <summary>Further copies of a k-mer add nothing but time.</summary>
    public const int MaxCopies = 32;
    private const int Lookahead = 8;
    private const int Removed = -1;

    private Entry[] entries = new Entry[1 << 9];
    private int count = 1;
    private int[] heads = new int[1 << 10];

    public void Clear()
    {
        count = 1;
        Array.Clear(heads);
    }

    /// <summary>Adds to a list each place where one of some k-mers lies in a contig of the table.</summary>
    public void Find(List<SampledKmer> kmers, List<KmerMatch> matches)
    {
        for (var i = 0; i < kmers.Count; i++)
        {
            Prefetch(kmers, i);
            for (var next = heads[SlotOf(kmers[i])]; next > 0; next = entries[next].Next)
            {
                if (entries[next] is var entry && entry.Kmer.Hash == kmers[i].Hash)
                {
                    matches.Add(new KmerMatch(entry.Contig, kmers[i], entry.Kmer));
                }
            }
        }
    }

    /// <summary>
    /// Adds a contig's k-mers to the table, and to a list each place where one lay before, in the contigs from some
    /// number on. That includes the contig itself.
    /// </summary>
    public void Add(int contig, List<SampledKmer> kmers, int firstMatched, List<KmerMatch> matches)
    {
        Reserve(count + kmers.Count);
        for (var i = 0; i < kmers.Count; i++)
        {
            Prefetch(kmers, i);
            var kmer = kmers[i];
            ref var head = ref heads[SlotOf(kmer)];
            var copies = 0;
            for (var next = head; next > 0; next = entries[next].Next)
            {
                var entry = entries[next];
                copies += entry.Kmer.Hash == kmer.Hash ? 1 : 0;
                if (entry.Kmer.Hash == kmer.Hash && entry.Contig >= firstMatched)
                {
                    matches.Add(new KmerMatch(entry.Contig, kmer, entry.Kmer));
                }
            }

            if (copies < MaxCopies)
            {
                entries[count] = new Entry(kmer, contig, head);
                head = count++;
            }
        }
    }

    /// <summary>Takes a contig's k-mers out again.</summary>
    public void Remove(int contig, List<SampledKmer> kmers)
    {
        foreach (var kmer in kmers)
        {
            for (ref var next = ref heads[SlotOf(kmer)]; next > 0; next = ref entries[next].Next)
            {
                ref var entry = ref entries[next];
                if (entry.Contig == contig && entry.Kmer.Hash == kmer.Hash)
                {
                    (entry.Contig, next) = (Removed, entry.Next);
                    break;
                }
            }
        }
    }

    private int SlotOf(SampledKmer kmer) =>
        (int)(kmer.Hash >> BitOperations.LeadingZeroCount((uint)heads.Length - 1));

    /// <summary>
    /// Starts loading the chains of the k-mers that come a little later; at the first, of all up to those.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(List<SampledKmer> kmers, int current)
    {
        var far = Math.Min(kmers.Count - 1, current + (2 * Lookahead));
        for (var i = current == 0 ? 0 : far; i <= far; i++)
        {
            heads.Prefetch(SlotOf(kmers[i]));
        }

        entries.Prefetch(heads[SlotOf(kmers[Math.Min(far, current + Lookahead)])]);
    }

    private void Reserve(int total)
    {
        if (total <= entries.Length)
        {
            return;
        }

        Array.Resize(ref entries, (int)BitOperations.RoundUpToPowerOf2((uint)total));
        heads = new int[2 * entries.Length];
        for (var i = 1; i < count; i++)
        {
            if (entries[i].Contig != Removed)
            {
                ref var head = ref heads[SlotOf(entries[i].Kmer)];
                (entries[i].Next, head) = (head, i);
            }
        }
    }

    /// <summary>Entry 0 ends every chain.</summary>
    private struct Entry(SampledKmer kmer, int contig, int next)
    {
        public readonly SampledKmer Kmer = kmer;
        public int Contig = contig;
        public int Next = next;
    }
}

/// <summary>A k-mer of some sequence that a contig has too.</summary>
internal readonly record struct KmerMatch(int Contig, SampledKmer OnQuery, SampledKmer OnContig) : IHit
{
    public bool IsOpposite => OnQuery.IsReverse != OnContig.IsReverse;

    public int Strand => (2 * Contig) + (IsOpposite ? 1 : 0);
}
