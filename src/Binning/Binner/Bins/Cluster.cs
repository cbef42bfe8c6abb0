using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Profiles;

namespace Bwtbin.Binning.Bins;

/// <summary>Some seeds, and the tests of whether they and another set are one genome.</summary>
internal sealed class Cluster
{
    /// <summary>Counted against every cluster, so that a link or two decide nothing.</summary>
    private const double PriorLinkEnds = 4;

    // So is this fraction of its seeds, since a cluster with few links of its own has little to show with them.
    private const double PriorEndsPerSeed = 0.25;
    private const double PriorSeeds = 8;
    private const double NoiseSigmas = 2;
    private const double MaxSpread = 3;
    private const double MaxRelativeSpread = 1.5;

    // Two parts of one genome stay within these.
    private const double ChanceHomologs = 7;
    private const double MinHomologRatio = 1.25;
    private const double MinSpeciesGap = 2.2;
    private const double MinSpeciesSeparation = 3.2;

    private readonly Seeds seeds;
    private readonly FeatureSpace space;
    private readonly Points points;
    private readonly HashSet<int> set;
    private readonly double weight;
    private readonly int innerEnds;

    // Of each member from the centre.
    private readonly float[] squaredOffsets;

    public Cluster(List<int> members, Seeds seeds, FeatureSpace space)
    {
        Members = members;
        set = [.. members];
        this.seeds = seeds;
        this.space = space;
        points = space.Points;
        weight = members.Sum(seed => seeds.Weights[seed]);
        Length = seeds.LengthOf(members);
        Centre = points.Mean(members, seeds.Weights);
        squaredOffsets = [.. members.Select(seed => Points.SquaredDistance(points[seed], Centre))];
        innerEnds = LinksTo(this);
    }

    public List<int> Members { get; }

    public double Length { get; }

    public float[] Centre { get; }

    public Cluster With(Cluster other) => new([.. Members, .. other.Members], seeds, space);

    /// <summary>
    /// The links between two clusters, as a fraction of those that a random division of one genome would cut.
    /// </summary>
    public double MixingWith(Cluster other)
    {
        var cut = Members.Count <= other.Members.Count ? LinksTo(other) : other.LinksTo(this);
        return FractionOf(cut) + other.FractionOf(cut);
    }

    /// <summary>The distance between two centres, in deviations of the members along the line through them.</summary>
    public double SeparationFrom(Cluster other) => Separation(other, isForMerge: false);

    /// <summary>
    /// The same, but a wide cluster gains nothing by its width. The scraps of many shallow genomes make such a cluster,
    /// which would otherwise take in one genome after another.
    /// </summary>
    public double SeparationForMerge(Cluster other) => Separation(other, isForMerge: true);

    /// <summary>
    /// Whether two clusters hold the same genes in different sequence. Between two parts of one genome, homologs are
    /// no commoner than within them. Here they must be commoner by some margin.
    /// </summary>
    public bool IsRelativeOf(Cluster other, double margin)
    {
        var within = (HomologsIn(this) + other.HomologsIn(other)) / 2;
        return HomologsIn(other) >= margin * (ChanceHomologs + (MinHomologRatio * within))
            && (CompositionGap(other) >= MinSpeciesGap || SeparationFrom(other) >= MinSpeciesSeparation);
    }

    private double Separation(Cluster other, bool isForMerge)
    {
        if (Math.Min(Members.Count, other.Members.Count) == 1)
        {
            // A lone seed cannot be left out of its centre, so the distance that noise alone
            // may give is taken off instead.
            var noise =
                space.TypicalWeight
                * ((1 / weight) + (1 / other.weight))
                * (points.Dimensions + (NoiseSigmas * Math.Sqrt(2 * points.Dimensions)));
            return Math.Sqrt(Math.Max(0, Points.SquaredDistance(Centre, other.Centre) - noise));
        }

        var own = Project(other);
        var others = other.Project(this);
        var variance = ((own.Variance * weight) + (others.Variance * other.weight)) / (weight + other.weight);
        var count = Members.Count + other.Members.Count;

        // A genome's spread is bounded: a part that was cut out tightly is no tighter, and a mixed cluster no wider.
        var expected = ExpectedVariance(other);
        variance = Math.Clamp(((count * variance) + PriorSeeds) / (count + PriorSeeds), expected, MaxSpread * expected);
        if (isForMerge)
        {
            var ofGenomes = Math.Min(MaxVarianceBeside(own.Variance), other.MaxVarianceBeside(others.Variance));
            variance = Math.Min(variance, Math.Min(Math.Max(MaxSpread, expected), ofGenomes));
        }

        return (own.Mean + others.Mean) / Math.Sqrt(variance + DriftTowards(other));
    }

    /// <summary>A cluster the size of a genome shows how much that genome scatters.</summary>
    private double MaxVarianceBeside(double ownVariance) =>
        Length >= GenomeCheck.SmallGenome ? MaxRelativeSpread * Math.Max(1, ownVariance) : double.PositiveInfinity;

    /// <summary>The distance between the centres of composition, beyond noise, in deviations of one seed.</summary>
    private double CompositionGap(Cluster other)
    {
        var composition = space.Composition;
        var noise = space.TypicalWeight * ((1 / weight) + (1 / other.weight)) * composition.Dimensions;
        var distance = Points.SquaredDistance(
            composition.Mean(Members, seeds.Weights),
            composition.Mean(other.Members, seeds.Weights)
        );
        return Math.Sqrt(Math.Max(0, distance - noise) / ExpectedVariance(other));
    }

    /// <summary>Of a seed around its centre. It is more than 1 if the seeds are shorter than most.</summary>
    private double ExpectedVariance(Cluster other) =>
        space.TypicalWeight * (Members.Count + other.Members.Count) / (weight + other.weight);

    /// <summary>A gene with many copies, such as an rRNA, counts about once.</summary>
    private double HomologsIn(Cluster other) =>
        Members.Sum(seed =>
            seeds
                .Homologs[seed]
                .Where(other.set.Contains)
                .Sum(homolog => 1.0 / Math.Max(seeds.Homologs[seed].Length, seeds.Homologs[homolog].Length))
        );

    /// <summary>The variance that drift in abundance adds along the line between the centres.</summary>
    private double DriftTowards(Cluster other)
    {
        var drift = Centre
            .Zip(other.Centre, space.Drifts)
            .Sum(axis => Math.Pow((axis.First - axis.Second) * axis.Third, 2));
        return drift / 2 / (Points.SquaredDistance(Centre, other.Centre) + float.Epsilon);
    }

    private double FractionOf(int cut) => cut / (cut + innerEnds + PriorLinkEnds + (PriorEndsPerSeed * Members.Count));

    private int LinksTo(Cluster other) =>
        Members.Sum(seed => seeds.Neighbours[seed].Count(neighbour => other.set.Contains(neighbour.Seed)));

    /// <summary>
    /// How far the members lie on their own side of the midpoint.
    /// Each is left out of the line, which it would pull its way.
    /// </summary>
    private (double Mean, double Variance) Project(Cluster other)
    {
        float[] line = [.. Centre];
        Points.AddScaled(line, other.Centre, -1);
        double squaredLength = Points.Dot(line, line);
        double ofCentre = Points.Dot(line, Centre);
        var (sum, squares) = (0.0, 0.0);
        foreach (var (i, seed) in Members.Index())
        {
            // Without this seed the centre moves away from it, by this fraction of the way between them.
            var pull = seeds.Weights[seed] / (weight - seeds.Weights[seed]);
            var (onLine, squaredOffset) = (Points.Dot(line, points[seed]) - ofCentre, squaredOffsets[i]);
            var length = squaredLength - (2 * pull * onLine) + (pull * pull * squaredOffset);
            var along =
                (onLine + (squaredLength / 2) - (pull * (squaredOffset + (onLine / 2))))
                / Math.Sqrt(Math.Max(float.Epsilon, length));
            sum += seeds.Weights[seed] * along;
            squares += seeds.Weights[seed] * along * along;
        }

        return (sum / weight, (squares / weight) - (sum * sum / (weight * weight)));
    }
}
