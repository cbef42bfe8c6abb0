namespace Bwtbin.Binning.Scoring;

/// <summary>How one species fared, in the bin that holds most of its reads.</summary>
/// <param name="Species">Its name in the truth.</param>
/// <param name="Reads">Its reads, binned or not.</param>
/// <param name="Bin">That bin, or 0 if none of its reads is binned.</param>
/// <param name="Completeness">The fraction of its reads that are in that bin.</param>
/// <param name="Purity">The fraction of that bin's reads that are its own.</param>
public sealed record SpeciesScore(string Species, long Reads, int Bin, double Completeness, double Purity)
{
    /// <summary>A truth starts the name of a species with this if that is too rare to need a bin.</summary>
    internal const string RareMark = "rare:";

    private const double RecoveredCompleteness = 0.9;
    private const double RecoveredPurity = 0.95;

    /// <summary>Whether one bin holds 90% of its reads and is 95% pure. A rare species does not count.</summary>
    public bool IsRecovered => !IsRare(Species) && Completeness >= RecoveredCompleteness && Purity >= RecoveredPurity;

    internal static bool IsRare(string name) => name.StartsWith(RareMark, StringComparison.Ordinal);
}

/// <summary>How well bins match the truth, by the measures of Alanko et al. 2017.</summary>
/// <param name="Precision">The fraction of the binned reads that belong to their bin's commonest species.</param>
/// <param name="Sensitivity">
/// The fraction of the reads that are in their species' fullest bin. Species named <c>rare:...</c> are left out.
/// </param>
/// <param name="AdjustedRandIndex">The agreement on pairs of binned reads, corrected for chance.</param>
/// <param name="BinnedShare">The fraction of the reads that are in a bin.</param>
/// <param name="Species">Each species, the most abundant first.</param>
public sealed record BinScore(
    double Precision,
    double Sensitivity,
    double AdjustedRandIndex,
    double BinnedShare,
    IReadOnlyList<SpeciesScore> Species
)
{
    /// <summary>The harmonic mean of precision and sensitivity.</summary>
    public double F1 => Precision + Sensitivity == 0 ? 0 : 2 * Precision * Sensitivity / (Precision + Sensitivity);
}
