using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Profiling;

/// <summary>
/// A genome or strain that a read fits, above the differences that it has there beyond its best place's.
/// </summary>
internal readonly record struct Rival(int Bits)
{
    private const int DifferenceBits = 3;

    public Rival(int owner, int extra)
        : this((owner << DifferenceBits) | extra) { }

    public int Owner => Bits >> DifferenceBits;

    public int Extra => Bits & ((1 << DifferenceBits) - 1);
}

/// <summary>Reads that fit the same genomes alike.</summary>
internal sealed record ReadClass(Rival[] Rivals, long Reads, long Bases);

/// <summary>
/// Splits the reads that genomes share, by expectation maximisation: a read goes to each by its depth and by how well
/// it fits, and the depths follow from the reads.
/// </summary>
internal sealed class ReadShares
{
    private const int MaxRounds = 300;
    private const double Tolerance = 1e-4;

    private static readonly double[] Chances =
    [
        .. Enumerable
            .Range(0, Tuning.Profiles.MaxExtraDifferences + 1)
            .Select(extra => Math.Pow(Tuning.Profiles.ChanceOfDifference, extra)),
    ];

    private readonly List<ReadClass> classes;
    private readonly long[] lengths;
    private readonly ILookup<int, ReadClass> byOwner;

    /// <param name="classes">In a fixed order.</param>
    /// <param name="lengths">By genome or strain, its known bases.</param>
    public ReadShares(List<ReadClass> classes, long[] lengths)
    {
        (this.classes, this.lengths) = (classes, lengths);
        byOwner = classes
            .SelectMany(own => own.Rivals, (own, rival) => (rival.Owner, own))
            .ToLookup(one => one.Owner, one => one.own);
        Depths = [.. lengths.Select((_, owner) => byOwner.Contains(owner) ? 1.0 : 0)];
        Fit();

        // Of two that are alike, the shallower goes first, and the other then has reads of its own.
        foreach (var owner in Enumerable.Range(0, lengths.Length).OrderBy(owner => (Depths[owner], -owner)).ToList())
        {
            Depths[owner] = HasOwnReads(owner) ? Depths[owner] : 0;
        }

        Fit();
    }

    /// <summary>By genome or strain. One that is absent has 0.</summary>
    public double[] Depths { get; private set; }

    /// <summary>Takes some for absent, and gives their reads to any others that they fit.</summary>
    public void LeaveOut(IEnumerable<int> owners)
    {
        owners.ToList().ForEach(owner => Depths[owner] = 0);
        Fit();
    }

    /// <summary>The one that a read goes to, by a number that is drawn from all of 32 bits; or −1.</summary>
    public int OwnerOf(ReadOnlySpan<Rival> rivals, uint ticket)
    {
        var rest = TotalOf(rivals) * ticket / (uint.MaxValue + 1.0);
        foreach (var rival in rivals)
        {
            if ((rest -= WeightOf(rival)) < 0)
            {
                return rival.Owner;
            }
        }

        return -1;
    }

    private double WeightOf(Rival rival) => Depths[rival.Owner] * Chances[rival.Extra];

    private double TotalOf(ReadOnlySpan<Rival> rivals)
    {
        var total = 0.0;
        foreach (var rival in rivals)
        {
            total += WeightOf(rival);
        }

        return total;
    }

    private void Fit()
    {
        for (var (round, isSettled) = (0, false); round < MaxRounds && !isSettled; round++)
        {
            var next = new double[Depths.Length];
            foreach (var (rivals, _, bases) in classes)
            {
                var total = TotalOf(rivals);
                foreach (var rival in total > 0 ? rivals : [])
                {
                    next[rival.Owner] += bases * (WeightOf(rival) / total) / lengths[rival.Owner];
                }
            }

            isSettled = next.Zip(Depths)
                .All(own => Math.Abs(own.First - own.Second) <= Tolerance * Math.Max(own.First, Tolerance));
            Depths = next;
        }
    }

    /// <summary>
    /// Whether some reads fit it better than any other, and most of its reads are not a far deeper one's too.
    /// </summary>
    private bool HasOwnReads(int owner)
    {
        var (all, best, overshadowed) = (0.0, 0.0, 0.0);
        foreach (var (rivals, reads, _) in Depths[owner] > 0 ? byOwner[owner] : [])
        {
            var own = Array.Find(rivals, rival => rival.Owner == owner);
            var (share, others) = (
                reads * WeightOf(own) / TotalOf(rivals),
                Array.FindAll(rivals, rival => rival != own && Depths[rival.Owner] > 0)
            );
            all += share;
            best += Array.TrueForAll(others, rival => rival.Extra > own.Extra) ? share : 0;
            overshadowed += Array.Exists(
                others,
                rival => Depths[rival.Owner] > Tuning.Profiles.MaxRatioOfRelative * Depths[owner]
            )
                ? share
                : 0;
        }

        return best >= Tuning.Profiles.MinReads && 2 * overshadowed < all;
    }
}
