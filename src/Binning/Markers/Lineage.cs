namespace Bwtbin.Binning.Markers;

/// <summary>Genomes that have one set of markers.</summary>
/// <param name="Name">As in <c>benchmarks/Models/genomes.tsv</c>.</param>
/// <param name="Kind">Their domain.</param>
/// <param name="MaxLength">
/// A genome that would be longer when whole is none of them. Otherwise a part of any genome might pass for a whole one
/// of a lineage that has lost many genes.
/// </param>
/// <param name="Description">For a user; null for a whole domain.</param>
internal sealed record Lineage(string Name, GenomeKind Kind, double MaxLength, string? Description = null)
{
    // The largest known bacteria have 16 Mbp, and the largest archaea 6. Markers that lie much thinner than that are a
    // eukaryote's, whose own resemble those of archaea.
    public static Lineage Bacteria { get; } = new("bacteria", GenomeKind.Bacterium, 25e6);

    public static Lineage Archaea { get; } = new("archaea", GenomeKind.Archaeon, 10e6);

    /// <summary>Their order is that of the bits of <see cref="MarkerFamily.Lineages"/>.</summary>
    public static Lineage[] All { get; } =
    [
        Bacteria,
        Archaea,
        new("reduced", GenomeKind.Bacterium, 1.4e6, "small parasites and symbionts"),
        new("patescibacteria", GenomeKind.Bacterium, 1.9e6, "small bacteria such as Patescibacteria"),
        new("dpann", GenomeKind.Archaeon, 1.5e6, "small archaea such as DPANN"),
    ];

    public int Bit => 1 << Array.IndexOf(All, this);
}
