using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Comparing;

/// <summary>A bin of one of several runs.</summary>
/// <param name="Run">The run's number, from 0 in the order that they were added.</param>
/// <param name="Bin">The bin's number there.</param>
/// <param name="Identity">
/// From 0 to 1, that with the first bin of its species that it aligns with; 1 for the first.
/// </param>
public readonly record struct MatchedBin(int Run, int Bin, double Identity);

/// <summary>
/// Matches the bins of several runs into species. It keeps only a sketch of each bin, some 100 kB for a bacterium, so
/// each index can be closed before the next is opened.
/// </summary>
public sealed class BinMatcher
{
    /// <summary>The identity at which two genomes are usually taken for one species.</summary>
    public const double SpeciesIdentity = 0.95;

    private readonly List<(int Run, int Bin, bool IsMixed, BinSketch Sketch)> bins = [];
    private int runs;

    /// <summary>
    /// Adds the bins of a run. Those that may hold several genomes found a species only if none takes them.
    /// </summary>
    public void Add(ReadIndex index, Partition partition, Func<int, bool>? isMixed = null, RunContext? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(partition.Labels.Length, index.Summary.Reads);
        Add(BinSketches.Of(index, partition, run ?? new()), isMixed);
    }

    /// <summary>
    /// The same from each bin's FASTA file of contigs, which is far quicker. A bin with none has null.
    /// </summary>
    public void AddGenomes(IReadOnlyList<string?> genomes, Func<int, bool> isMixed, RunContext run)
    {
        var sketches = new BinSketch[genomes.Count];
        run.For(
            genomes.Count,
            bin =>
            {
                run.Report("sketching genomes", bin, genomes.Count);
                sketches[bin] = genomes[bin] is { } path
                    ? BinSketches.Of(path, run with { Threads = 1 })
                    : new([], [], IsInOrder: true);
            }
        );
        Add(sketches, isMixed);
    }

    /// <summary>The length and the N50 of a bin that was added by its contigs; or 0 for both.</summary>
    public (long Length, int N50) SizeOf(MatchedBin bin) =>
        bins[bins.BinarySearch((bin.Run, bin.Bin, false, null!), ByNumber)].Sketch.Size;

    /// <summary>
    /// From the largest down, each bin joins the species that shares most with it at that identity, or
    /// founds one. So a part of a genome joins its species, and no chain of bins joins two.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<MatchedBin>> Match(double minIdentity = SpeciesIdentity)
    {
        var species = new List<List<MatchedBin>>();
        var (large, small) = (new SpeciesSketches(), new SpeciesSketches());
        foreach (
            var (run, bin, isMixed, sketch) in bins.OrderBy(bin => bin.IsMixed)
                .ThenByDescending(bin => (bin.Sketch.Sparse.Length, bin.Sketch.Dense.Length))
        )
        {
            var (best, identity) =
                small.Closest(sketch.Dense, sketch.IsInOrder, minIdentity)
                ?? large.Closest(sketch.Sparse, sketch.IsInOrder, minIdentity)
                ?? (species.Count, 1);
            if (best == species.Count || !isMixed)
            {
                species.AddRange(best == species.Count ? [[]] : []);
                large.Add(best, sketch.Sparse);
                small.Add(best, sketch.Dense);
            }

            species[best].Add(new MatchedBin(run, bin, identity));
        }

        return species;
    }

    private static Comparer<(int Run, int Bin, bool, BinSketch)> ByNumber { get; } =
        Comparer<(int Run, int Bin, bool, BinSketch)>.Create(
            (one, other) => (one.Run, one.Bin).CompareTo((other.Run, other.Bin))
        );

    private void Add(BinSketch[] sketches, Func<int, bool>? isMixed)
    {
        bins.AddRange(sketches.Select((sketch, i) => (runs, i + 1, isMixed?.Invoke(i + 1) == true, sketch)));
        runs++;
    }
}
