using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Input;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Comparing;

/// <summary>
/// A FracMinHash sketch of each bin (Irber et al. 2022): its solid k-mers whose hashes lie in the lowest 200th of all.
/// A k-mer is solid if it is seen too often to be an error.
/// </summary>
internal static class BinSketches
{
    public const int K = 21;

    private const ulong Scale = 200;

    // A genome with fewer hashes than this keeps a denser sample beside them, by which it is set beside its like.
    private const int MinSparse = 100;
    private const ulong DenseScale = 5;
    private const int MinSolidCount = 2;

    // In a deep bin the same error recurs, but far less often than the genome's own k-mers.
    private const int TypicalCountPerSolid = 5;

    private const int BasesPerChunk = 1 << 16;

    private static readonly KmerCoder Coder = KmerCoder.Contiguous(Alphabet.Bases, K, isCanonical: true);

    /// <summary>The sketches of bins 1 and up, each in ascending order.</summary>
    public static ulong[][] Of(ReadIndex index, Partition bins, RunContext run)
    {
        run = index.StartStage(NeedFor(index.Summary), run);
        using var pieces = ReadRecovery.AllPieces(index, run);
        var catalog = index.Catalog;
        var piecesOfBins = Members.Of(catalog.PieceReads.Length, bins.Count, piece =>
            bins.Labels[catalog.PieceReads[piece]] - 1
        );
        var sketches = new ulong[bins.Count][];
        run.For(bins.Count, bin =>
        {
            run.Report("sketching bins", bin, bins.Count);
            var counts = new Dictionary<ulong, int>();
            var (letters, kmers) = (Array.Empty<byte>(), Array.Empty<Kmer>());
            foreach (var piece in piecesOfBins[bin])
            {
                Array.Resize(ref letters, Math.Max(letters.Length, catalog.PieceLengths[piece]));
                var codes = letters.AsSpan(0, catalog.PieceLengths[piece]);
                pieces.Spell(piece, 0, codes);
                foreach (var kmer in Sample(codes, Scale, ref kmers))
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(counts, kmer.Code, out _)++;
                }
            }

            sketches[bin] = Solid(counts);
        });
        return sketches;
    }

    /// <summary>The sketch of a file of contigs, all of whose k-mers are solid.</summary>
    public static (ulong[] Sparse, ulong[] Dense) Of(string genome, RunContext run)
    {
        using var reader = new SequenceReader(genome, LetterSet.Nucleotides, run);
        var (hashes, dense, kmers) = (new HashSet<ulong>(), new HashSet<ulong>(), Array.Empty<Kmer>());
        while (reader.MoveNext())
        {
            for (var start = 0; start < reader.Letters.Length; start += BasesPerChunk)
            {
                var letters = reader.Letters
                    .Slice(start, Math.Min(reader.Letters.Length - start, BasesPerChunk + K))
                    .ToArray();
                Ascii.ToUpperInPlace(letters, out _);
                foreach (var kmer in hashes.Count < MinSparse ? Sample([.. letters], DenseScale, ref kmers) : [])
                {
                    dense.Add(kmer.Code);
                }

                foreach (var kmer in Sample(letters, Scale, ref kmers))
                {
                    hashes.Add(kmer.Code);
                }
            }
        }

        return ([.. hashes.Order()], hashes.Count < MinSparse ? [.. dense.Order()] : []);
    }

    /// <summary>The k-mers of some capital letters that a sketch takes. The letters are overwritten.</summary>
    private static Span<Kmer> Sample(Span<byte> letters, ulong scale, ref Kmer[] buffer)
    {
        foreach (ref var letter in letters)
        {
            letter = (byte)((char.IsAsciiLetterUpper((char)letter) ? letter : Dna.Unknown) - 'A');
        }

        return Coder.Sample(letters, salt: 1, ulong.MaxValue / scale, ref buffer);
    }

    /// <summary>With the labels, each piece's place in its bin, and a table entry for each sampled k-mer.</summary>
    private static MemoryNeed NeedFor(IndexSummary index)
    {
        const int BytesPerEntry = 60;
        const int BytesPerLetterOfPiece = 17;
        return ReadIndex.NeedToQuery(index)
            + new MemoryNeed(
                Heap: (sizeof(int) * ((long)index.Reads + index.Pieces)) + (BytesPerEntry * index.Bases / (long)Scale),
                Native: PackedPieces.BytesFor(index.Pieces, index.Bases)
            )
            {
                HeapPerThread = (long)BytesPerLetterOfPiece * index.LongestRead,
            };
    }

    private static ulong[] Solid(Dictionary<ulong, int> counts)
    {
        var repeated = counts
            .Values.Where(count => count >= MinSolidCount)
            .Select(count => ((double)count, (double)count))
            .ToList();
        var typical = repeated.Count > 0 ? Clustering.Scatter.Median(repeated) : 0;
        var minCount = Math.Max(MinSolidCount, typical / TypicalCountPerSolid);
        return [.. counts.Where(kmer => kmer.Value >= minCount).Select(kmer => kmer.Key).Order()];
    }
}
