using System.Runtime.InteropServices;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Comparing;

/// <summary>The hashes of a bin's sampled k-mers.</summary>
/// <param name="Sparse">One in 200.</param>
/// <param name="Dense">Of a small bin, a denser sample.</param>
/// <param name="IsInOrder">Whether they are as along its contigs.</param>
internal sealed record BinSketch(uint[] Sparse, uint[] Dense, bool IsInOrder)
{
    public (long Length, int N50) Size { get; init; }
}

/// <summary>
/// A FracMinHash sketch of each bin (Irber et al. 2022): its solid k-mers whose hashes lie in the lowest 200th of all.
/// A k-mer is solid if it is seen too often to be an error.
/// </summary>
internal static class BinSketches
{
    public const int K = 21;

    private const int Scale = 200;

    // A genome with fewer hashes than this keeps a denser sample beside them, by which it is set beside its like.
    private const int MinSparse = 100;
    private const int DenseScale = 5;
    private const int MinSolidCount = 2;

    // In a deep bin the same error recurs, but far less often than the genome's own k-mers.
    private const int TypicalCountPerSolid = 5;

    /// <summary>The sketches of bins 1 and up.</summary>
    public static BinSketch[] Of(ReadIndex index, Partition bins, RunContext run)
    {
        run = index.StartStage(NeedFor(index.Summary), run);
        using var pieces = ReadRecovery.AllPieces(index, run);
        var catalog = index.Catalog;
        var piecesOfBins = Members.Of(catalog.PieceReads.Length, bins.Count, piece =>
            bins.Labels[catalog.PieceReads[piece]] - 1
        );
        var sketches = new BinSketch[bins.Count];
        run.For(bins.Count, bin =>
        {
            run.Report("sketching bins", bin, bins.Count);
            var (counts, letters, kmers) = (new Dictionary<uint, int>(), Array.Empty<byte>(), new List<SampledKmer>());
            foreach (var piece in piecesOfBins[bin])
            {
                Array.Resize(ref letters, Math.Max(letters.Length, catalog.PieceLengths[piece]));
                var codes = letters.AsSpan(0, catalog.PieceLengths[piece]);
                pieces.Spell(piece, 0, codes);
                new KmerSampling(K, Scale).Sample(codes, kmers);
                kmers.ForEach(kmer => CollectionsMarshal.GetValueRefOrAddDefault(counts, kmer.Hash, out _)++);
            }

            sketches[bin] = new(Solid(counts), [], IsInOrder: false);
        });
        return sketches;
    }

    /// <summary>The sketch of a file of contigs, all of whose k-mers are solid.</summary>
    public static BinSketch Of(string path, RunContext run)
    {
        var genome = Genome.Read(path, run);
        var sparse = HashesOf(genome, Scale);
        return new(sparse, sparse.Length < MinSparse ? HashesOf(genome, DenseScale) : [], IsInOrder: true)
        {
            Size = (genome.Length, genome.N50),
        };
    }

    /// <summary>Those of one k-mer in so many, in their order.</summary>
    public static uint[] HashesOf(Genome genome, int spacing)
    {
        var (hashes, kmers) = (new List<uint>(), new List<SampledKmer>());
        foreach (var piece in genome.Pieces())
        {
            new KmerSampling(K, spacing).Sample(piece.Letters.Span, kmers);
            kmers.ForEach(kmer => hashes.Add(kmer.Hash));
        }

        return [.. hashes];
    }

    /// <summary>With the labels, each piece's place in its bin, and a table entry for each sampled k-mer.</summary>
    private static MemoryNeed NeedFor(IndexSummary index)
    {
        const int BytesPerEntry = 60;
        const int BytesPerLetterOfPiece = 17;
        return ReadIndex.NeedToQuery(index)
            + new MemoryNeed(
                Heap: (sizeof(int) * ((long)index.Reads + index.Pieces)) + (BytesPerEntry * index.Bases / Scale),
                Native: PackedPieces.BytesFor(index.Pieces, index.Bases)
            )
            {
                HeapPerThread = (long)BytesPerLetterOfPiece * index.LongestRead,
            };
    }

    private static uint[] Solid(Dictionary<uint, int> counts)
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
