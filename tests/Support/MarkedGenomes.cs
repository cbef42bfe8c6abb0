using System.Text;
using Bwtbin.Binning.Markers;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Tests.Support;

/// <summary>Made-up genomes that have a gene for each of some marker families, with random sequence between.</summary>
internal sealed class MarkedGenomes(int seed)
{
    private const int Spacer = 3000;

    private static readonly ILookup<char, string> Codons = (
        from first in "ACGT"
        from second in "ACGT"
        from third in "ACGT"
        select $"{first}{second}{third}"
    ).ToLookup(Naive.Translate);

    private readonly Random random = new(seed);
    private readonly Families proteins = new(seed);
    private readonly Families bases = new(seed, isNucleotide: true);

    public static List<MarkerFamily> FamiliesOf(GenomeKind kind) =>
        MarkerSet.BuiltIn.Families.FindAll(family =>
            (family.Lineages & (kind == GenomeKind.Archaeon ? Lineage.Archaea : Lineage.Bacteria).Bit) != 0
        );

    /// <summary>Some DNA that codes for a protein.</summary>
    public string GeneFor(string protein) =>
        string.Concat(protein.Select(residue => Codons[residue].ElementAt(random.Next(Codons[residue].Count()))));

    /// <summary>A family's consensus, with a tenth of its residues changed.</summary>
    public string GeneOf(MarkerFamily family) =>
        GeneFor(proteins.Mutate(string.Concat(family.Profile.Consensus.Select(code => Residues.LetterOf(code))), 0.1));

    /// <summary>The genes lie on either strand, and may be changed first.</summary>
    public string With(IEnumerable<MarkerFamily> families, Func<string, string>? change = null, int spacer = Spacer)
    {
        var genome = new StringBuilder(bases.Random(spacer));
        foreach (var gene in families.Select(GeneOf).Select(change ?? (gene => gene)))
        {
            genome.Append(random.Next(2) == 0 ? gene : Naive.ReverseComplement(gene)).Append(bases.Random(spacer));
        }

        return genome.ToString();
    }
}
