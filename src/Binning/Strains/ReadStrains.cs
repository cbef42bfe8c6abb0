using Bwtbin.Binning.Tunings;
using Bwtbin.Index;

namespace Bwtbin.Binning.Strains;

/// <summary>By read, the strains of its species that it is assembled with, and the one that it is surely of.</summary>
internal sealed class ReadStrains(int reads)
{
    private readonly byte[] sets = new byte[reads];

    /// <summary>From 1, or 0 for a read that does not tell.</summary>
    public byte[] Sure { get; } = new byte[reads];

    /// <summary>Empty for a read that has not been dealt.</summary>
    public int SetOf(int read) => sets[read];

    /// <summary>Gives a read to some strains.</summary>
    public void Give(int read, int set) =>
        (sets[read], Sure[read]) = ((byte)set, (byte)(int.IsPow2(set) ? 1 + int.Log2(set) : 0));

    /// <summary>
    /// Deals a molecule to its likeliest strain or strains. Where strains are alike, each so gets more than its own
    /// reads, but never many more: a rare strain would be outvoted wherever an allele had been missed.
    /// </summary>
    public void Deal(int read, int mate, ReadOnlySpan<double> chances)
    {
        var (draw, set, sure, start) = (SplitMix.For(seed: 0, Math.Min(read, mate)).NextDouble(), 0, 0, 0.0);
        for (var strain = 0; strain < chances.Length; start += chances[strain++])
        {
            var isDrawn = (draw - start + 1) % 1 < Tuning.Strains.Sharing * chances[strain];
            set |= isDrawn && chances[strain] >= Tuning.Strains.MinChanceOfDeal ? 1 << strain : 0;
            sure = chances[strain] >= Tuning.Strains.MinChanceOfKnown ? strain + 1 : sure;
        }

        (sets[read], sets[mate], Sure[read], Sure[mate]) = ((byte)set, (byte)set, (byte)sure, (byte)sure);
    }
}
