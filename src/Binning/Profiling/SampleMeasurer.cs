using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Profiling;

/// <summary>From the places of a sample's reads to each genome's abundance, and to the counts of its bases.</summary>
internal static class SampleMeasurer
{
    // The counts of one deep genome take about 100 MB.
    private const int MaxPileupsAtOnce = 3;

    /// <summary>
    /// By genome, its abundance; and for those that lie deep enough, their packed counts, a few at a time.
    /// </summary>
    public static (Abundance[] Genomes, IEnumerable<(int Genome, byte[] Counts)> Pileups) Of(
        GenomeSet genomes,
        MappedSample sample,
        RunContext run
    )
    {
        var shares = new ReadShares(sample.Classes, [.. genomes.Owners.Select(owner => owner.Known)]);
        var coverages = new GenomeCoverage?[genomes.All.Count];
        Measure();
        shares.LeaveOut(
            Enumerable.Range(0, genomes.Owners.Count).Where(owner => coverages[genomes.Owners[owner].Genome] is null)
        );
        Measure();
        var deep = Enumerable
            .Range(0, coverages.Length)
            .Where(i =>
                coverages[i]?.Depth >= Tuning.Profiles.MinDepthOfPileup
                && genomes.All[i].Length <= ReadColumns.MaxLength
            );
        return (
            [.. genomes.All.Zip(coverages, AbundanceOf)],
            deep.Chunk(Math.Min(run.Threads, MaxPileupsAtOnce)).SelectMany(PileupsOf)
        );

        void Measure() =>
            run.For(
                coverages.Length,
                i =>
                {
                    run.Report("measuring the genomes", i, coverages.Length);
                    var hasReads = DepthsOf(genomes.All[i]).Sum() > 0;
                    coverages[i] =
                        hasReads && new GenomeCoverage(genomes, i, sample, shares) is { IsPresent: true } own
                            ? own
                            : null;
                }
            );

        double[] DepthsOf(KnownGenome genome) => shares.Depths[genome.Owners.Start..genome.Owners.End];

        Abundance AbundanceOf(KnownGenome genome, GenomeCoverage? own)
        {
            var depths = Array.ConvertAll(DepthsOf(genome), depth => depth * (own?.ShareCounted ?? 0));
            var bases = depths.Select((depth, i) => depth * genomes.Owners[genome.Owners.Start + i].Known).Sum();

            // A genome's own genes have only its own strain's reads, so the strains together know the species better.
            return own is null ? new(0, 0, 0, 0, depths)
                : depths.Length > 1 ? new(depths.Sum(), own.Breadth, own.Identity, bases / sample.Bases, depths)
                : new(own.Depth, own.Breadth, own.Identity, bases / sample.Bases, [own.Depth]);
        }

        IEnumerable<(int, byte[])> PileupsOf(int[] some)
        {
            var counts = new byte[some.Length][];
            run.Report("counting bases", 0, 0);
            run.For(some.Length, i => counts[i] = CountsOf(genomes, some[i], coverages[some[i]]!, sample, shares));
            return some.Zip(counts);
        }
    }

    private static byte[] CountsOf(
        GenomeSet genomes,
        int genome,
        GenomeCoverage coverage,
        MappedSample sample,
        ReadShares shares
    )
    {
        var (letters, kept) = (
            genomes.LettersOf(genomes.All[genome]),
            Tuning.Profiles.MaxDepthOfPileup / coverage.Depth
        );
        var columns = new ReadColumns(sample: 0, letters);
        sample.Visit(genome, shares, read =>
        {
            if (coverage.Counts(read) && (ushort)read.Ticket < kept * (ushort.MaxValue + 1))
            {
                columns.Add(read.Bases, read.Differences, read.IsReverse, read.IsOfLong);
            }
        });
        var sites = columns.Finish().Distinct().Select(position => columns.At(position, position, letters[position]));
        return SampleProfile.Packed(columns.Summary(sites.OfType<Alleles>(), position => position), columns.Depths());
    }
}
