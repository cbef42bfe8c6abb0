using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Binning.Chains;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Contigs;

/// <summary>A growing hash table of the sampled k-mers of some contigs, in up to 30 bytes each.</summary>
internal sealed class SeedTable
{
    /// <summary>The length of the k-mers from which contigs are aligned with each other.</summary>
    public const int K = 16;

    public static readonly KmerSampling Sampling = new(K, Spacing: 6);

    // Further copies of a k-mer add nothing but time.
    private const int MaxCopies = 32;
    private const int Lookahead = 8;

    private Entry[] entries = new Entry[1 << 9];
    private int count = 1;
    private int[] heads = new int[1 << 10];

    public void Clear()
    {
        count = 1;
        Array.Clear(heads);
    }

    /// <summary>Adds to a list each place where one of some seeds lies in a contig of the table.</summary>
    public void Find(List<SampledKmer> seeds, List<SeedMatch> matches)
    {
        for (var i = 0; i < seeds.Count; i++)
        {
            Prefetch(seeds, i);
            for (var next = heads[SlotOf(seeds[i])]; next > 0; next = entries[next].Next)
            {
                if (entries[next] is var entry && entry.Seed.Hash == seeds[i].Hash)
                {
                    matches.Add(new SeedMatch(entry.Contig, seeds[i], entry.Seed));
                }
            }
        }
    }

    /// <summary>Adds a contig's seeds to the table, and to a list each that the contig has had before.</summary>
    public void Add(int contig, List<SampledKmer> seeds, List<SeedMatch> matches)
    {
        Reserve(count + seeds.Count);
        for (var i = 0; i < seeds.Count; i++)
        {
            Prefetch(seeds, i);
            var seed = seeds[i];
            ref var head = ref heads[SlotOf(seed)];
            var copies = 0;
            for (var next = head; next > 0; next = entries[next].Next)
            {
                var entry = entries[next];
                copies += entry.Seed.Hash == seed.Hash ? 1 : 0;
                if (entry.Seed.Hash == seed.Hash && entry.Contig == contig)
                {
                    matches.Add(new SeedMatch(contig, seed, entry.Seed));
                }
            }

            if (copies < MaxCopies)
            {
                entries[count] = new Entry(seed, contig, head);
                head = count++;
            }
        }
    }

    private int SlotOf(SampledKmer seed) =>
        (int)(seed.Hash >> BitOperations.LeadingZeroCount((uint)heads.Length - 1));

    /// <summary>
    /// Starts loading the chains of the seeds that come a little later; at the first, of all up to those.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(List<SampledKmer> seeds, int current)
    {
        var far = Math.Min(seeds.Count - 1, current + (2 * Lookahead));
        for (var i = current == 0 ? 0 : far; i <= far; i++)
        {
            heads.Prefetch(SlotOf(seeds[i]));
        }

        entries.Prefetch(heads[SlotOf(seeds[Math.Min(far, current + Lookahead)])]);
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
            ref var head = ref heads[SlotOf(entries[i].Seed)];
            entries[i] = entries[i] with { Next = head };
            head = i;
        }
    }

    /// <summary>Entry 0 ends every chain.</summary>
    private readonly record struct Entry(SampledKmer Seed, int Contig, int Next);
}

/// <summary>A seed of some sequence that a contig has too.</summary>
internal readonly record struct SeedMatch(int Contig, SampledKmer OnQuery, SampledKmer OnContig)
{
    public bool IsOpposite => OnQuery.IsReverse != OnContig.IsReverse;

    /// <summary>The contig's strand, as one number.</summary>
    public int Strand => (2 * Contig) + (IsOpposite ? 1 : 0);
}
