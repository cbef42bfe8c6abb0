using System.Runtime.CompilerServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Sequences;

/// <summary>
/// A few packed k-mers to look for in the reads. A table of their parts turns several positions away at once.
/// </summary>
internal sealed class KmerSet
{
    public const int PrefixBases = 8;

    private const int PrefixMask = (1 << (PrefixBases * Dna.CodeBits)) - 1;

    private readonly Dictionary<ulong, int> numbers;
    private readonly bool[] hasPrefix = new bool[PrefixMask + 1];
    private readonly bool[] hasPart = new bool[PrefixMask + 1];
    private readonly int k;

    public KmerSet(IEnumerable<ulong> kmers, int k)
    {
        this.k = k;
        numbers = kmers.Distinct().Index().ToDictionary(kmer => kmer.Item, kmer => kmer.Index);
        foreach (var kmer in numbers.Keys)
        {
            hasPrefix[kmer & PrefixMask] = true;
            for (var offset = 0; offset < Stride; offset++)
            {
                hasPart[(kmer >> (offset * Dna.CodeBits)) & PrefixMask] = true;
            }
        }
    }

    /// <summary>So many k-mers in a row have a part in common that is as long as a prefix.</summary>
    private int Stride => k - PrefixBases + 1;

    /// <summary>Whether some k-mer has the same first <see cref="PrefixBases"/> bases.</summary>
    public bool MayStartWith(ulong codes) => hasPrefix[codes & PrefixMask];

    /// <summary>
    /// The first offset from <paramref name="offset"/> on where a piece has one of the k-mers, and which;
    /// or its length and −1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Offset, int Number) Next(PackedPieces pieces, int piece, int offset)
    {
        var start = pieces.Starts[piece];
        var length = pieces.Lengths[piece];
        var (mask, stride) = (Dna.KmerMask(k), Stride);
        for (var last = numbers.Count > 0 ? length - k : -1; offset <= last; offset += stride)
        {
            var mayHaveOne = hasPart[pieces.Window(start + offset + stride - 1) & PrefixMask];
            for (var own = offset; mayHaveOne && own < offset + stride && own <= last; own++)
            {
                var kmer = pieces.Window(start + own) & mask;
                if (MayStartWith(kmer) && numbers.TryGetValue(kmer, out var number))
                {
                    return (own, number);
                }
            }
        }

        return (length, -1);
    }

    /// <summary>The pieces of short reads that hold each k-mer, as sequenced. Copies within one count once.</summary>
    public Dictionary<ulong, long> CountIn(PackedPieces pieces, ReadKinds kinds, RunContext run)
    {
        var counts = new long[numbers.Count];
        run.ForEach(pieces.Count, piece =>
        {
            if (kinds.IsLong(kinds.Catalog.PieceReads[piece]))
            {
                return;
            }

            HashSet<int>? seen = null;
            for (var hit = Next(pieces, piece, 0); hit.Number >= 0; hit = Next(pieces, piece, hit.Offset + 1))
            {
                Interlocked.Add(ref counts[hit.Number], (seen ??= []).Add(hit.Number) ? 1 : 0);
            }
        });
        return numbers.ToDictionary(kmer => kmer.Key, kmer => counts[kmer.Value]);
    }
}
