using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Linclust;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Searching;

/// <summary>
/// Finds proteins in the six frames of contigs, as tblastn does, so it needs no gene finder. Both are taken in
/// batches, and the memory grows only with the longest contig and with the hits of a batch.
/// </summary>
public sealed class ProteinSearch
{
    /// <summary>Hits with a higher E-value are left out, unless another is given.</summary>
    public const double DefaultMaxEvalue = 1e-5;

    private const int ResiduesPerBatch = 1 << 21;
    private const int BasesPerWave = 1 << 22;
    private const int Frames = 2 * Translation.CodonLength;

    // An alignment may stop so many residues short of the end of the contig, or of the protein, for a mismatch.
    private const int Leeway = 10;

    // The words of a batch and a wave of contigs; and a thread's frame of a chromosome, with its words and its aligner.
    private static readonly MemoryNeed Need = new(Heap: 128 * MemoryNeed.Mebibyte)
    {
        HeapPerThread = 32 * MemoryNeed.Mebibyte,
    };

    private readonly IReadOnlyList<string> contigFiles;
    private readonly double maxEvalue;
    private readonly RunContext run;
    private readonly Significance significance;

    /// <param name="contigFiles">
    /// FASTA files of DNA. They are read once for each batch of proteins, and may be empty.
    /// </param>
    /// <param name="maxEvalue">The highest E-value of a hit.</param>
    /// <param name="run">How to run.</param>
    public ProteinSearch(IReadOnlyList<string> contigFiles, double maxEvalue, RunContext run)
    {
        (this.contigFiles, this.maxEvalue, this.run) = (contigFiles, maxEvalue, run.ForStage(Need));
        significance = new Significance(Scoring.Blosum62, 2 * Contigs().Sum(contig => (long)contig.Letters.Length));
    }

    /// <summary>The genetic code of each file of contigs. A file without one has the standard code.</summary>
    public IReadOnlyList<GeneticCode> Codes { get; init; } = [];

    /// <summary>The proteins that have been looked for so far.</summary>
    public long Queries { get; private set; }

    /// <summary>Those of them that have a hit.</summary>
    public long Found { get; private set; }

    /// <summary>The hits of each protein in some FASTA files in turn, the best first.</summary>
    /// <exception cref="InvalidInputException">A file is missing, empty or malformed, or holds DNA.</exception>
    public IEnumerable<ProteinHit> Find(IEnumerable<string> proteinFiles)
    {
        foreach (
            var batch in Batches(
                proteinFiles.SelectMany(Proteins),
                protein => protein.Residues.Length + QueryWords.Padding,
                ResiduesPerBatch
            )
        )
        {
            var words = new QueryWords(batch.ConvertAll(protein => protein.Residues));
            var searches = Enumerable.Range(0, run.Threads).Select(_ => new FrameSearch(words)).ToArray();
            var hits = new List<(int Protein, int Score, ProteinHit Hit)>();
            foreach (var wave in Batches(Contigs(), contig => contig.Letters.Length, BasesPerWave))
            {
                run.Report("searching", Queries, 0);
                var found = new (int, int, ProteinHit)[Frames * wave.Count][];
                run.For(found.Length, (worker, task) =>
                    found[task] = [.. HitsIn(wave[task / Frames], task % Frames, batch, searches[worker])]
                );
                hits.AddRange(found.SelectMany(some => some));
            }

            (Queries, Found) = (Queries + batch.Count, Found + hits.DistinctBy(hit => hit.Protein).Count());
            foreach (var (_, _, hit) in hits.OrderBy(hit => (hit.Protein, hit.Hit.Evalue, -hit.Score)))
            {
                yield return hit;
            }
        }
    }

    private static IEnumerable<List<T>> Batches<T>(IEnumerable<T> items, Func<T, int> sizeOf, int size)
    {
        var (batch, filled) = (new List<T>(), 0L);
        foreach (var item in items)
        {
            batch.Add(item);
            if ((filled += sizeOf(item)) >= size)
            {
                yield return batch;
                (batch, filled) = ([], 0);
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private IEnumerable<(int, int, ProteinHit)> HitsIn(
        Contig contig,
        int frame,
        List<Protein> proteins,
        FrameSearch search
    )
    {
        var (isReverse, offset) = (frame >= Translation.CodonLength, frame % Translation.CodonLength);
        var code = Codes.ElementAtOrDefault(contig.File);
        var residues = Translation.Of(contig.Letters, offset, isReverse, code);
        foreach (var (number, found) in search.Find(residues))
        {
            var (name, protein) = proteins[number];
            if (significance.Evalue(found, protein, residues) is var evalue && evalue > maxEvalue)
            {
                continue;
            }

            var start = offset + (Translation.CodonLength * found.TargetStart);
            var end = offset + (Translation.CodonLength * found.TargetEnd);
            var isCut =
                (found.TargetStart <= Leeway && found.QueryStart > found.TargetStart)
                || (
                    residues.Length - found.TargetEnd is var rest and <= Leeway
                    && protein.Length - found.QueryEnd > rest
                );
            (start, end) = isReverse ? (contig.Letters.Length - end, contig.Letters.Length - start) : (start, end);
            var (tga, stops) = Translation.StopsIn(contig.Letters.AsSpan(start..end), isReverse);
            stops += code is GeneticCode.None or GeneticCode.Standard ? tga : 0;
            var identity = (double)found.Columns.Matches / found.Columns.All;
            var coverage = (double)found.QuerySpan / protein.Length;
            yield return (
                number,
                found.Score,
                new ProteinHit(
                    name,
                    contig.File,
                    contig.Name,
                    start + 1,
                    end,
                    isReverse,
                    identity,
                    coverage,
                    evalue,
                    isCut
                )
                {
                    Stops = stops,
                }
            );
        }
    }

    private IEnumerable<Contig> Contigs()
    {
        foreach (var (file, path) in contigFiles.Index())
        {
            using var reader = new SequenceReader(path, LetterSet.Nucleotides, run);
            while (reader.MoveNext())
            {
                yield return new Contig(file, reader.RecordName, [.. reader.Letters]);
            }
        }
    }

    private IEnumerable<Protein> Proteins(string path)
    {
        using var reader = new SequenceReader(path, LetterSet.Any, run);
        while (reader.MoveNext())
        {
            if (TypeDetector.IsGene(reader.Letters))
            {
                throw new InvalidInputException(
                    $"{reader.Name}: {reader.RecordName} is DNA, and no protein. Search for genes with --query."
                );
            }

            var residues = new byte[reader.Letters.Length];
            yield return new Protein(
                reader.RecordName,
                residues[..Scoring.Blosum62.Residues.Encode(reader.Letters, residues)]
            );
        }

        if (reader.Count == 0)
        {
            throw SequenceReader.AllEmpty([path]);
        }
    }

    private sealed record Contig(int File, string Name, byte[] Letters);

    private sealed record Protein(string Name, byte[] Residues);
}
