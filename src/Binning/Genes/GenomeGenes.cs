using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>Finds all genes of one genome, once it has learnt their look and whether they read through TGA.</summary>
internal sealed class GenomeGenes
{
    // So many bases show the genetic code.
    private const int BasesForCode = 100_000;

    private readonly GeneFinder? finder;
    private readonly TransferRnas? transferRnas;

    /// <summary>For a mixture, each of whose contigs takes the typical model of its GC content.</summary>
    public GenomeGenes() { }

    /// <summary>Learns from the longest pieces of a genome.</summary>
    public GenomeGenes(IEnumerable<GaplessPiece> pieces)
    {
        var longest = pieces.Select(piece => piece.Letters).OrderByDescending(letters => letters.Length).ToList();
        var taught = FirstOf(longest, GeneFinder.MaxTraining);
        var gc = GeneFinder.GcOf(taught.Select(strands => strands[0]));
        Code = GeneFinder.ReadsTga(FirstOf(longest, BasesForCode)) ? GeneticCode.Mycoplasma : GeneticCode.Standard;
        (finder, transferRnas) = (GeneFinder.Typical(gc, Code), TransferRnas.For(gc));
        if (taught.Sum(strands => strands[0].Length) >= GeneFinder.MinTraining)
        {
            finder = finder.TrainedOn(taught.ConvertAll(strands => ReadingFrames.BothOf(strands, Code)));
        }
    }

    /// <summary>Where TGA is an amino acid, the genes do not tell which.</summary>
    public GeneticCode Code { get; } = GeneticCode.Standard;

    /// <summary>From left to right.</summary>
    public List<Gene> In(ReadOnlySpan<byte> letters, Aligner aligner)
    {
        var strands = CodedStrand.BothOf(letters);
        var gc = GeneFinder.GcOf([strands[0]]);
        var rnas = strands.SelectMany(strand => RibosomalRnas.BuiltIn.Find(strand, aligner)).ToList();

        // A cloverleaf also folds on its other strand, and an rRNA has open frames by chance.
        var transfer = strands.SelectMany((transferRnas ?? TransferRnas.For(gc)).Find);
        foreach (var gene in transfer.OrderByDescending(gene => gene.Score))
        {
            rnas.AddRange(
                rnas.Exists(other => other.Type == gene.Type && (LiesIn(gene, other) || LiesIn(other, gene)))
                    ? []
                    : [gene]
            );
        }

        var proteins = (finder ?? GeneFinder.Typical(gc, Code)).Find(strands);
        proteins.RemoveAll(gene => rnas.Exists(rna => LiesIn(gene, rna)));
        return [.. proteins.Concat(rnas).OrderBy(gene => gene.Start)];
    }

    private static bool LiesIn(Gene gene, Gene other) => 2 * gene.SharedWith(other) > gene.Length;

    private static List<CodedStrand[]> FirstOf(List<ReadOnlyMemory<byte>> pieces, int bases)
    {
        var first = new List<CodedStrand[]>();
        for (var i = 0; i < pieces.Count && bases > 0; bases -= pieces[i++].Length)
        {
            first.Add(CodedStrand.BothOf(pieces[i].Span[..Math.Min(bases, pieces[i].Length)]));
        }

        return first;
    }
}
