using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Contigs;

/// <summary>A sampled k-mer of a contig.</summary>
/// <param name="Hash">Of the k-mer or its reverse complement, whichever is smaller. No two k-mers share one.</param>
/// <param name="Place">Twice its position, and one more if the smaller is its reverse complement.</param>
internal readonly record struct ContigSeed(uint Hash, int Place)
{
    public const int Length = 16;

    public int Start => Place >> 1;

    public bool IsReverse => (Place & 1) != 0;
}

/// <summary>
/// A growing hash table of the k-mers of some contigs. It keeps the one in six that has a low hash, on either strand,
/// which takes up to 5 bytes a base.
/// </summary>
internal sealed class SeedTable
{
    private const uint MaxHash = uint.MaxValue / 6;
    private const uint Multiplier = 0x9E37_79B1;

    // Keeps runs of A from having the lowest hash.
    private const uint Salt = 0x1B87_3593;

    // Further copies of a k-mer add nothing but time.
    private const int MaxCopies = 32;
    private const int Lookahead = 8;

    private Entry[] entries = new Entry[1 << 9];
    private int count = 1;
    private int[] heads = new int[1 << 10];

    /// <summary>The seeds of a sequence, from left to right.</summary>
    public static void Sample(ReadOnlySpan<byte> letters, List<ContigSeed> seeds)
    {
        const int LastBase = (ContigSeed.Length - 1) * Dna.CodeBits;
        Span<ContigSeed> batch = stackalloc ContigSeed[1 << 8];
        seeds.Clear();
        var (forward, reverse, kept) = (0u, 0u, 0);
        for (var i = 0; i < letters.Length; i++)
        {
            var code = Dna.CodeOf(letters[i]);
            forward = (forward << Dna.CodeBits) | (uint)code;
            reverse = (reverse >> Dna.CodeBits) | ((uint)Dna.Complement(code) << LastBase);

            // Neither which strand is smaller nor whether a k-mer is kept can be foreseen, so they take no branch.
            var isReverse = (uint)(((long)reverse - forward) >> 63);
            var hash = (forward ^ ((forward ^ reverse) & isReverse) ^ Salt) * Multiplier;
            var start = i + 1 - ContigSeed.Length;
            batch[kept] = new ContigSeed(hash, (2 * start) + (int)(isReverse & 1));
            kept += (int)((ulong)(((long)hash - MaxHash) & ~(long)start) >> 63);
            if (kept == batch.Length)
            {
                seeds.AddRange(batch);
                kept = 0;
            }
        }

        seeds.AddRange(batch[..kept]);
    }

    public void Clear()
    {
        count = 1;
        Array.Clear(heads);
    }

    /// <summary>Adds to a list each place where one of some seeds lies in a contig of the table.</summary>
    public void Find(List<ContigSeed> seeds, List<SeedMatch> matches)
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
    public void Add(int contig, List<ContigSeed> seeds, List<SeedMatch> matches)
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

    private int SlotOf(ContigSeed seed) =>
        (int)((seed.Hash * Multiplier) >> BitOperations.LeadingZeroCount((uint)heads.Length - 1));

    /// <summary>
    /// Starts loading the chains of the seeds that come a little later; at the first, of all up to those.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Prefetch(List<ContigSeed> seeds, int current)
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
    private readonly record struct Entry(ContigSeed Seed, int Contig, int Next);
}

/// <summary>A seed of some sequence that a contig has too.</summary>
internal readonly record struct SeedMatch(int Contig, ContigSeed OnQuery, ContigSeed OnContig)
{
    public bool IsOpposite => OnQuery.IsReverse != OnContig.IsReverse;

    /// <summary>The contig's strand, as one number.</summary>
    public int Strand => (2 * Contig) + (IsOpposite ? 1 : 0);
}
