using System.Runtime.InteropServices;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>The hashes from one to another, both included.</summary>
internal readonly record struct HashRange(ulong Least, ulong Most) : IHashTest
{
    public bool Passes(ulong hash) => hash - Least <= Most - Least;
}

/// <summary>A k-mer without its middle base, which names a site in any read without an alignment.</summary>
/// <param name="Flanks">The other bases, on the strand where they are the smaller number.</param>
/// <param name="Middle">The code of the middle base on that strand.</param>
/// <param name="IsReverse">Whether that is the other strand.</param>
/// <param name="Start">Where it starts in its sequence.</param>
internal readonly record struct SplitKmer(ulong Flanks, byte Middle, bool IsReverse, int Start = 0)
{
    /// <summary>
    /// Few flanks of this length recur by chance in a genome, and two in three are free of errors at 2%.
    /// </summary>
    public const int K = 21;

    public const int FlankBits = (K - 1) * Dna.CodeBits;
    private const int HalfBits = FlankBits / 2;

    public ulong Hash => Flanks * SplitMix.Golden;

    /// <summary>Puts those of a sequence whose hashes pass a test in a list, in place of what that held.</summary>
    public static void Scan<TTest>(ReadOnlySpan<byte> letters, TTest wanted, List<SplitKmer> kmers)
        where TTest : struct, IHashTest
    {
        var (forward, reverse, mask) = (0UL, 0UL, Dna.KmerMask(K));
        kmers.Clear();
        for (var i = 0; i < letters.Length; i++)
        {
            var code = Dna.CodeOf(letters[i]);
            forward = Dna.Next(forward, code, K);
            reverse = ((reverse << Dna.CodeBits) | (uint)Dna.Complement(code)) & mask;
            var (own, other) = (FlanksOf(forward), FlanksOf(reverse));
            var flanks = other + ((own - other) & (ulong)((long)(own - other) >> 63));
            if (wanted.Passes(flanks * SplitMix.Golden) && i >= K - 1 && own != other)
            {
                var middle = ((int)(forward >> HalfBits) & Dna.CodeMask) ^ (other < own ? Dna.CodeMask : 0);
                kmers.Add(new SplitKmer(flanks, (byte)middle, other < own, i + 1 - K));
            }
        }
    }

    private static ulong FlanksOf(ulong kmer) =>
        (kmer >> (HalfBits + Dna.CodeBits) << HalfBits) | (kmer & ((1UL << HalfBits) - 1));
}

/// <summary>Counts the middle bases that reads have between the flanks of a genome, on each strand.</summary>
internal sealed class SplitKmerTable
{
    /// <summary>For each base of the genome, at most.</summary>
    public const int BytesPerBase = 16;

    // A slot has the flanks above eight counts, which stop at their largest value. So threads may add in any order.
    private const int CountBits = 3;
    private const int MaxCount = (1 << CountBits) - 1;
    private const int Shift = 2 * Dna.Size * CountBits;
    private const int Lookahead = 16;

    private readonly Region<ulong> slots;

    private SplitKmerTable(
        List<DraftContig> contigs,
        Texts reads,
        HashRange hashes,
        DisposalScope scope,
        RunContext run
    )
    {
        var (lists, bases) = (run.ForEachWorker(() => new List<SplitKmer>()), 0L);
        foreach (var _ in Chunks(contigs, hashes, lists[0]))
        {
            bases += lists[0].Count;
        }

        slots = scope.Allocate<ulong>(bases + (bases / 2) + 1);
        foreach (var kmer in Chunks(contigs, hashes, lists[0]).SelectMany(kmers => kmers))
        {
            SlotOf(kmer) = kmer.Flanks << Shift;
        }

        run.For(
            reads.Count,
            (worker, read) =>
            {
                SplitKmer.Scan(reads.Whole(read), hashes, lists[worker]);
                var kmers = CollectionsMarshal.AsSpan(lists[worker]);
                for (var i = 0; i < kmers.Length; i++)
                {
                    slots.Prefetch(HomeOf(kmers[Math.Min(kmers.Length - 1, i + Lookahead)]));
                    Count(kmers[i]);
                }
            }
        );
    }

    /// <summary>
    /// The flanks between which several reads have each of two bases, on both strands, of those whose hashes lie in a
    /// range.
    /// </summary>
    public static List<ulong> Sites(List<DraftContig> contigs, Texts reads, HashRange hashes, RunContext run)
    {
        using var scope = new DisposalScope();
        var sites = new List<ulong>();
        foreach (var slot in new SplitKmerTable(contigs, reads, hashes, scope, run).slots.Span)
        {
            var alleles = 0;
            for (var counts = slot & ((1UL << Shift) - 1); counts > 0; counts >>= 2 * CountBits)
            {
                var (forward, reverse) = ((int)counts & MaxCount, (int)(counts >> CountBits) & MaxCount);
                alleles += Math.Min(forward, reverse) > 0 && forward + reverse >= Tuning.Strains.MinMolecules ? 1 : 0;
            }

            if (alleles > 1)
            {
                sites.Add(slot >> Shift);
            }
        }

        return sites;
    }

    private static IEnumerable<List<SplitKmer>> Chunks(
        List<DraftContig> contigs,
        HashRange hashes,
        List<SplitKmer> kmers
    )
    {
        foreach (var contig in contigs)
        {
            foreach (var tile in Tiles.TilesOf(contig))
            {
                var end = Math.Min(contig.Length, tile.End + SplitKmer.K - 1);
                SplitKmer.Scan(contig.Letters.AsSpan(tile.Start..end), hashes, kmers);
                yield return kmers;
            }
        }
    }

    private int HomeOf(SplitKmer kmer) => (int)((ulong)(uint)SplitMix.Mix(kmer.Flanks) * (ulong)slots.Length >> 32);

    private ref ulong SlotOf(SplitKmer kmer)
    {
        var slot = HomeOf(kmer);
        while (slots[slot] != 0 && slots[slot] >> Shift != kmer.Flanks)
        {
            slot = slot + 1 < slots.Length ? slot + 1 : 0;
        }

        return ref slots[slot];
    }

    private void Count(SplitKmer kmer)
    {
        ref var slot = ref SlotOf(kmer);
        var shift = ((2 * kmer.Middle) + (kmer.IsReverse ? 1 : 0)) * CountBits;
        for (var old = slot; old != 0 && ((old >> shift) & MaxCount) < MaxCount; old = slot)
        {
            if (Interlocked.CompareExchange(ref slot, old + (1UL << shift), old) == old)
            {
                return;
            }
        }
    }
}
