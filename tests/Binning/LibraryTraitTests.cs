using Bwtbin.Binning.Results;
using Bwtbin.Binning.Simulation;

namespace Bwtbin.Tests.Binning;

/// <summary>
/// Each trait of a real library at twice its usual strength. The genomes are over 1 Mbp, and have repeats, islands and
/// a shared operon, so that they take the path that bacteria take.
/// </summary>
public sealed class LibraryTraitTests
{
    private static readonly SimulatedSpecies[] Two = [new("a", 1_050_000, 0.4, 7), new("b", 1_050_000, 0.44, 6)];

    private static readonly Dictionary<string, LibraryTraits> Doubled = new()
    {
        ["GC bias"] = new() { GcBias = 6 },
        ["growth"] = new() { Growth = 3.5 },
        ["patches"] = new() { Patchiness = 0.4 },
        ["short inserts"] = new() { Inserts = (50, 400) },
        ["duplicates"] = new() { Duplicates = 0.1 },
        ["chimeras"] = new() { Chimeras = 0.02 },
        ["errors"] = new() { ErrorRate = 0.008, PoorReads = 0.06 },
    };

    public static TheoryData<string> Traits => [.. Doubled.Keys];

    [Theory]
    [MemberData(nameof(Traits))]
    public void EachGenomeStaysOneBinOfItsSize(string trait)
    {
        var binned = Binned.Of(SimulatedCommunity.Pairs(Two, seed: 11, traits: Doubled[trait]));
        Assert.Equal([BinVerdict.One, BinVerdict.One], binned.Result.Summaries.Select(bin => bin.Verdict));
        Assert.InRange(binned.Score.F1, 0.975, 1);
        Assert.All(binned.Result.Summaries, bin => Assert.InRange(bin.GenomeSize, 900_000, 1_200_000));
    }
}
