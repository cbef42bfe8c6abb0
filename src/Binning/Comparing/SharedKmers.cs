namespace Bwtbin.Binning.Comparing;

/// <summary>
/// Which of a genome's sampled k-mers, in their order, another genome has. As in skani (Shaw and Yu 2023), only the
/// stretches in which those follow each other closely count for the identity. So it is the same for any part of either
/// genome.
/// </summary>
/// <param name="Steps">The times that a shared k-mer closely follows another.</param>
/// <param name="Aligned">The k-mers that those steps pass.</param>
/// <param name="Shared">All that are shared.</param>
internal readonly record struct SharedKmers(int Steps, int Aligned, int Shared)
{
    /// <summary>Fewer steps could be one shared gene.</summary>
    public const int MinSteps = 8;

    // At 95% identity, one step in 150 is longer by chance.
    private const int MaxStep = 12;

    /// <param name="places">The numbers of the shared k-mers, in ascending order.</param>
    public static SharedKmers Of(IEnumerable<int> places)
    {
        var (sum, last) = (default(SharedKmers), int.MinValue / 2);
        foreach (var place in places)
        {
            var isClose = place - last <= MaxStep;
            (sum, last) = (
                new(sum.Steps + (isClose ? 1 : 0), sum.Aligned + (isClose ? place - last : 0), sum.Shared + 1),
                place
            );
        }

        return sum;
    }

    /// <summary>
    /// The steps are geometric, but for those that were too long to count. That is solved for their rate.
    /// </summary>
    public double IdentityAt(int k)
    {
        const int Halvings = 30;
        var (low, high) = (0.0, 1.0);
        for (var i = 0; i < Halvings && Steps < Aligned; i++)
        {
            var rate = (low + high) / 2;
            var beyond = Math.Pow(1 - rate, MaxStep);
            var meanStep = (1 / rate) - (MaxStep * beyond / (1 - beyond));
            (low, high) = meanStep * Steps > Aligned ? (rate, high) : (low, rate);
        }

        return Steps > 0 ? Math.Pow(high, 1.0 / k) : 0;
    }
}
