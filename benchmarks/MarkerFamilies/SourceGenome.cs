using Bwtbin.Binning.Markers;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Benchmarks.MarkerFamilies;

/// <summary>A finished public genome. Its replicons are taken as one sequence.</summary>
/// <param name="Name">That of its file.</param>
/// <param name="Kind">Its domain.</param>
/// <param name="IsSeed">Whether its proteins are the candidates for its domain's families.</param>
/// <param name="Letters">Its bases.</param>
internal sealed record SourceGenome(string Name, GenomeKind Kind, bool IsSeed, byte[] Letters)
{
    private const int MinCodons = 70;

    /// <summary>The genomes of a table with the columns genome, kind, phylum and seed, but for some phyla.</summary>
    public static List<SourceGenome> Read(string table, string folder, string[] phylaLeftOut, RunContext run) =>
        [
            .. File.ReadLines(table)
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Where(cells => !phylaLeftOut.Contains(cells[2]))
                .Select(cells => new SourceGenome(
                    cells[0],
                    Enum.Parse<GenomeKind>(cells[1], ignoreCase: true),
                    cells[3] == "yes",
                    LettersOf(Path.Combine(folder, $"{cells[0]}.fa.gz"), run)
                )),
        ];

    /// <summary>The open reading frames, from stop to stop, that do not lie mostly in longer ones.</summary>
    public IEnumerable<byte[]> Proteins()
    {
        var isCoding = new bool[Letters.Length];
        var frames = Enumerable.Range(0, Translation.CodonLength).SelectMany(frame =>
            ReadingFrames(Letters, frame, isReverse: false)
                .Concat(ReadingFrames(Dna.ReverseComplement(Letters), frame, isReverse: true))
        );
        foreach (var gene in frames.OrderByDescending(gene => gene.End - gene.Start))
        {
            if (2 * isCoding.AsSpan(OnTopStrand(gene)).Count(true) < gene.End - gene.Start)
            {
                isCoding.AsSpan(OnTopStrand(gene)).Fill(true);
                yield return ProteinOf(gene);
            }
        }
    }

    public byte[] ProteinOf(GeneHit hit) => Translation.Of(Letters.AsSpan(OnTopStrand(hit)), 0, hit.IsReverse);

    public Range OnTopStrand(GeneHit hit) =>
        hit.IsReverse ? (Letters.Length - hit.End)..(Letters.Length - hit.Start) : hit.Start..hit.End;

    private static IEnumerable<GeneHit> ReadingFrames(byte[] strand, int frame, bool isReverse)
    {
        for (int start = frame, end = frame; end + Translation.CodonLength <= strand.Length;)
        {
            var isStop = strand.AsSpan(end) is [(byte)'T', (byte)'A', (byte)'A' or (byte)'G', ..]
                or [(byte)'T', (byte)'G', (byte)'A', ..];
            if (isStop && end - start >= MinCodons * Translation.CodonLength)
            {
                yield return new GeneHit(0, isReverse, start, end, 0, 0, 0);
            }

            end += Translation.CodonLength;
            start = isStop ? end : start;
        }
    }

    private static byte[] LettersOf(string path, RunContext run)
    {
        var letters = new List<byte>();
        using var reader = new SequenceReader(path, LetterSet.Nucleotides, run);
        while (reader.MoveNext())
        {
            letters.AddRange(reader.Letters);
        }

        return
        [
            .. letters.Select(letter => Dna.Bases.Contains(letter) ? Dna.LetterOf(Dna.CodeOf(letter)) : Dna.Unknown),
        ];
    }
}
