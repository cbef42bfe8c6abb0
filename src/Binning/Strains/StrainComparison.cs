using Bwtbin.Binning.Graph;

namespace Bwtbin.Binning.Strains;

/// <summary>How one bin's reads differ between two samples, by the measures of inStrain (Olm et al. 2021).</summary>
/// <param name="Length">The bases of the bin's contigs.</param>
/// <param name="Compared">The positions that both samples cover five times or more.</param>
/// <param name="ConsensusDifferences">Those where the commonest bases differ.</param>
/// <param name="PopulationDifferences">Those where the samples share no base that errors do not explain.</param>
public readonly record struct StrainComparison(
    long Length,
    long Compared,
    int ConsensusDifferences,
    int PopulationDifferences
)
{
    /// <summary>With less of the bin compared, nothing is concluded.</summary>
    internal const double MinComparedFraction = 0.25;

    // One difference in so many positions is a population ANI of 0.99999.
    private const long BasesPerDifference = 100_000;

    // So many times that are beyond any doubt.
    private const int MinFarApart = 20;

    // Reads lie less evenly than chance would have it, and one thin place holds several sites. So a strain may be
    // missed this many times as often as is expected.
    private const double MaxExcessOfMissed = 3;

    /// <summary>
    /// The fraction of the compared positions where the commonest bases agree; null if there are none.
    /// </summary>
    public double? ConsensusAni => Compared > 0 ? 1 - ((double)ConsensusDifferences / Compared) : null;

    /// <summary>The fraction where the samples share a base.</summary>
    public double? PopulationAni => Compared > 0 ? 1 - ((double)PopulationDifferences / Compared) : null;

    /// <summary>Whether that is 0.99999 or more; null if under a quarter of the bin is compared.</summary>
    public bool? IsSameStrain => IsEnough ? PopulationDifferences * BasesPerDifference <= Compared : null;

    /// <summary>
    /// The same, but it allows for the places where a sample of several strains has too few reads of one to show it.
    /// </summary>
    public bool? SharesStrain =>
        IsEnough ? (PopulationDifferences - Forgiven) * BasesPerDifference <= Compared : null;

    /// <summary>The population differences to expect if one sample's strain is among those of the other.</summary>
    internal double ExpectedMissed { get; init; }

    private double Forgiven => MaxExcessOfMissed * (ExpectedMissed + Math.Sqrt(ExpectedMissed));

    private bool IsEnough => Compared > 0 && Compared >= MinComparedFraction * Length;

    /// <summary>
    /// Whether two samples of one strain each differ far too often to share it. That is quick to see.
    /// </summary>
    internal static bool AreFarApart(SamplePileup one, SamplePileup other, long length) =>
        one.SitesWith(other)
            .Where(site => (site.Own.Present & site.Other.Present) == 0)
            .Skip((int)(MinFarApart * (1 + (length / BasesPerDifference))))
            .Any()
        && one.CoveredWith(other) >= MinComparedFraction * length;

    internal static StrainComparison Of(SamplePileup one, SamplePileup other, long length)
    {
        var differing = one.SitesWith(other).Where(site => site.Own.Commonest != site.Other.Commonest).ToList();
        var unshared = differing.Count(site => (site.Own.Present & site.Other.Present) == 0);
        return new StrainComparison(length, one.CoveredWith(other), differing.Count, unshared)
        {
            ExpectedMissed = Math.Max(Missed(one, other), Missed(other, one)),
        };
    }

    /// <summary>
    /// Where a mixture has two bases, one of them a guest's, their counts give the guest's share. A base needs two
    /// reads to show, so that share says at how many more of the mixture's sites the guest's base has stayed unseen.
    /// </summary>
    private static double Missed(SamplePileup guest, SamplePileup mixture)
    {
        var sites = guest.SitesWith(mixture).ToList();
        var seen = sites.FindAll(site => !byte.IsPow2(site.Other.Present) && site.Other.Has(site.Own.Commonest));
        if (seen.Count == 0)
        {
            return 0;
        }

        var share = seen.Sum(site =>
            (double)site.Other[site.Own.Commonest]
        ) / seen.Sum(site => (double)site.Other.Depth);
        var unseen = sites
            .Select(site => site.Other.Depth)
            .Average(depth => Math.Pow(1 - share, depth - 1) * (1 - share + (depth * share)));
        return seen.Count * unseen / (1 - unseen);
    }
}
