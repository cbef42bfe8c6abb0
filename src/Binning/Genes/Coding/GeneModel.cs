using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>What the protein genes of a genome look like.</summary>
/// <param name="Gc">The genome's fraction of C and G.</param>
/// <param name="CodonPairs">For each two codons, their log odds in a gene against any six bases of the genome.</param>
/// <param name="Starts">Their starts.</param>
internal sealed record GeneModel(float Gc, float[] CodonPairs, StartModel Starts)
{
    public const int Pairs = ReadingFrames.Codons * ReadingFrames.Codons;

    // The file has each weight as one byte, in these steps.
    private const float Step = 0.04f;

    private static readonly Lazy<List<GeneModel>> Carried = new(() =>
        ProfileFile.Read(ProfileFile.Resource("genes.br"), ReadOne)
    );

    public float[][] Tables => [CodonPairs, Starts.Codons, Starts.Sites, Starts.Upstream];

    /// <summary>The mean of many genomes of about some GC content, as <c>benchmarks/models</c> derived it.</summary>
    public static GeneModel Typical(double gc, GeneticCode code) =>
        Carried.Value.MinBy(model => Math.Abs(model.Gc - gc))!.For(code);

    public static void Write(Stream file, IReadOnlyList<GeneModel> models) =>
        ProfileFile.Write(file, models, (writer, model) =>
        {
            writer.Write(model.Gc);
            foreach (var weight in model.Tables.SelectMany(table => table))
            {
                writer.Write(sbyte.CreateSaturating(Math.Round(weight / Step)));
            }
        });

    private static GeneModel ReadOne(BinaryReader reader)
    {
        var model = new GeneModel(reader.ReadSingle(), new float[Pairs], StartModel.Flat);
        foreach (var table in model.Tables)
        {
            Array.ConvertAll(reader.ReadBytes(table.Length), steps => (sbyte)steps * Step).CopyTo(table, 0);
        }

        return model;
    }

    /// <summary>Where TGA is an amino acid, it weighs as TGG does.</summary>
    private GeneModel For(GeneticCode code)
    {
        var (tga, tgg) = (CodedStrand.WordOf("TGA"), CodedStrand.WordOf("TGG"));
        return code == GeneticCode.Standard
            ? this
            : this with
            {
                CodonPairs = [.. Enumerable.Range(0, Pairs).Select(Of)],
            };

        float Of(int pair) =>
            CodonPairs[(Read(pair / ReadingFrames.Codons) * ReadingFrames.Codons) + Read(pair % ReadingFrames.Codons)];

        int Read(int codon) => codon == tga ? tgg : codon;
    }
}
