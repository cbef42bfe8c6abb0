using Bwtbin.Binning.Simulation;

namespace Bwtbin.Tests.Support;

/// <summary>Two small genomes, written as files of reads with their truth.</summary>
internal static class Community
{
    public static void Write(
        Sandbox sandbox,
        string prefix = "",
        int sample = 0,
        double firstDepth = 14,
        double secondDepth = 9
    )
    {
        var pairs = SimulatedCommunity.Pairs(
            [new("low", 40_000, 0.35, firstDepth), new("high", 40_000, 0.6, secondDepth)],
            seed: 1,
            sample
        );
        sandbox.Write($"{prefix}R1.fq", Records(pairs.Select(pair => pair.First), 1));
        sandbox.Write($"{prefix}R2.fq", Records(pairs.Select(pair => pair.Second), 2));
        sandbox.Write(
            $"{prefix}truth.tsv",
            string.Concat(pairs.Select((pair, i) => $"s{sample}r{i}\t{pair.Species}\n"))
        );

        string Records(IEnumerable<string> reads, int mate) =>
            string.Concat(
                reads.Select(
                    (read, i) =>
                        $"@s{sample}r{i}/{mate} note\n{read}\n+\n{new string((char)('!' + (i % 90)), read.Length)}\n"
                )
            );
    }
}
