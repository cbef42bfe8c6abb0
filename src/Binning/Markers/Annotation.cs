using Bwtbin.Binning.Genes;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Markers;

/// <summary>The tiers of the MIMAG standard (Bowers et al. 2017).</summary>
public enum MimagTier
{
    /// <summary>It has no grade, or 10% contamination or more.</summary>
    None,

    /// <summary>Under 50% complete.</summary>
    Low,

    /// <summary>From 50% complete.</summary>
    Medium,

    /// <summary>
    /// Over 90% complete and under 5% contaminated, with all three rRNAs, and tRNAs for 18 amino acids.
    /// </summary>
    High,
}

/// <summary>A virus within a genome, from its first hallmark gene to its last. It reaches further than that.</summary>
/// <param name="Contig">The contig's number within the genome, from 0.</param>
/// <param name="Start">Its first base, from 0.</param>
/// <param name="End">The base after its last.</param>
/// <param name="Hallmarks">The families of viral genes that it has.</param>
public readonly record struct Prophage(int Contig, int Start, int End, int Hallmarks);

/// <summary>What is asked of a file.</summary>
public enum AnnotationScope
{
    /// <summary>The genes and the grade of one genome.</summary>
    Grade,

    /// <summary>Only its genes and their code.</summary>
    Genes,

    /// <summary>The genes of contigs of many genomes, from which nothing can be learnt together.</summary>
    Mixture,
}

/// <summary>A genome's genes and its grade.</summary>
public sealed class Annotation
{
    private const int MinTransferRnas = 18;

    internal Annotation(Gene[][] genes) => Genes = genes;

    /// <summary>The names of the three rRNAs.</summary>
    public static IReadOnlyList<string> RibosomalRnas { get; } = ["5S", "16S", "23S"];

    /// <summary>By contig, its genes from left to right.</summary>
    public IReadOnlyList<IReadOnlyList<Gene>> Genes { get; }

    /// <summary>Its kind, completeness and contamination.</summary>
    public Grade Grade { get; internal init; }

    /// <summary>Why the grade is missing or doubtful, in words; or null.</summary>
    public string? Note { get; internal init; }

    /// <summary>If it is an element, what its genes say of it.</summary>
    public ElementClass Class { get; internal init; }

    /// <summary>If it is a cell's genome, the prophages in it.</summary>
    public IReadOnlyList<Prophage> Prophages { get; internal init; } = [];

    /// <summary>The genetic code that its proteins are read by.</summary>
    public GeneticCode Code { get; internal init; } = GeneticCode.Standard;

    /// <summary>The fraction of C and G among its known bases; null if it has none.</summary>
    public double? GcContent { get; internal init; }

    /// <summary>The fraction of its bases that lie in the genes of proteins; null if it has none.</summary>
    public double? Coding { get; internal init; }

    /// <summary>Whether frameshifts break many of its markers.</summary>
    internal bool HasFrameshifts { get; init; }

    /// <summary>The number of those genes, whole or not.</summary>
    public int Proteins => All.Count(gene => gene.Type == GeneType.Protein);

    /// <summary>How many of the twenty amino acids have a tRNA.</summary>
    public int AminoAcidsWithTrna =>
        All.Where(gene => gene.Type == GeneType.TransferRna && TransferRnas.IsStandard(gene.Product!))
            .DistinctBy(gene => gene.Product)
            .Count();

    /// <summary>Its tier, by its grade to one decimal.</summary>
    public MimagTier Tier =>
        (Math.Round(Grade.Completeness ?? double.NaN, 1), Math.Round(Grade.Contamination ?? double.NaN, 1)) switch
        {
            ( > 90, < 5) when AminoAcidsWithTrna >= MinTransferRnas && RibosomalRnas.All(name => CopiesOf(name) > 0) =>
                MimagTier.High,
            ( >= 50, < 10) => MimagTier.Medium,
            (_, < 10) => MimagTier.Low,
            _ => MimagTier.None,
        };

    private IEnumerable<Gene> All => Genes.SelectMany(own => own);

    /// <inheritdoc cref="Grade.Of(string, RunContext)"/>
    public static Annotation Of(string path, RunContext run) =>
        Annotator.Of([Genome.Read(path, run)], grades: true, run)[0];

    /// <summary>Reads and annotates some files in order, on all threads. Few are in memory at once.</summary>
    public static IEnumerable<(Genome Genome, Annotation Annotation)> OfFiles(
        IReadOnlyList<string> paths,
        AnnotationScope scope,
        RunContext run
    ) => Annotator.OfFiles(paths, scope, run);

    /// <summary>The whole copies of one of the <see cref="RibosomalRnas"/>.</summary>
    public int CopiesOf(string name) =>
        All.Count(gene => gene is { Type: GeneType.RibosomalRna, IsWhole: true } && gene.Product == name);
}
