using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Comparing;

/// <summary>A bin of one of several runs.</summary>
/// <param name="Run">The run's number, from 0 in the order that they were added.</param>
/// <param name="Bin">The bin's number there.</param>
/// <param name="Identity">From 0 to 1, that with the bins listed before it in its species; 1 for the first.</param>
public readonly record struct MatchedBin(int Run, int Bin, double Identity);

/// <summary>
/// Matches the bins of several runs into species. It keeps only a sketch of each bin, some 200 kB for a bacterium, so
/// each index can be closed before the next is opened.
/// </summary>
public sealed class BinMatcher
{
    /// <summary>The identity at which two genomes are usually taken for one species.</summary>
    public const double SpeciesIdentity = 0.95;

    // Fewer sampled k-mers than this could be one shared gene.
    private const int MinSharedHashes = 10;

    private readonly List<(int Run, int Bin, bool IsMixed, ulong[] Sketch, ulong[] Dense)> bins = [];
    private int runs;

    /// <summary>
    /// Adds the bins of a run. Those that may hold several genomes found a species only if none takes them.
    /// </summary>
    public void Add(ReadIndex index, Partition partition, Func<int, bool>? isMixed = null, RunContext? run = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(partition.Labels.Length, index.Summary.Reads);
        Add(
            [.. BinSketches.Of(index, partition, run ?? new()).Select(sketch => (sketch, Array.Empty<ulong>()))],
            isMixed
        );
    }

    /// <summary>
    /// The same from each bin's FASTA file of contigs, which is far quicker. A bin with none has null.
    /// </summary>
    public void AddGenomes(IReadOnlyList<string?> genomes, Func<int, bool> isMixed, RunContext run)
    {
        var sketches = new (ulong[], ulong[])[genomes.Count];
        run.For(genomes.Count, bin => sketches[bin] = genomes[bin] is { } path ? BinSketches.Of(path, run) : ([], []));
        Add(sketches, isMixed);
    }

    /// <summary>
    /// From the most complete down, each bin joins the species whose bins hold most of its k-mers on average, if they
    /// imply that identity, or founds one. So a part of a genome joins its species, and no chain of bins joins two.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<MatchedBin>> Match(double minIdentity = SpeciesIdentity)
    {
        var species = new List<List<MatchedBin>>();
        var (pooled, small) = (new SpeciesSketches(), new SpeciesSketches());
        var ordered = bins.OrderBy(bin => bin.IsMixed).ThenByDescending(bin => (bin.Sketch.Length, bin.Dense.Length));
        foreach (var (run, bin, isMixed, sketch, dense) in ordered)
        {
            var (best, identity) = Closest(small, dense) ?? Closest(pooled, sketch) ?? (species.Count, 1);
            var isNew = best == species.Count;
            species.AddRange(isNew ? [[]] : []);
            species[best].Add(new MatchedBin(run, bin, identity));
            if (isNew || !isMixed)
            {
                pooled.Add(best, sketch);
                small.Add(best, isNew ? dense : []);
            }
        }

        return species;

        (int Species, double Identity)? Closest(SpeciesSketches known, ulong[] sketch)
        {
            var (best, shared) = known.Closest(sketch);
            var identity = Math.Pow(shared / Math.Max(1, sketch.Length), 1.0 / BinSketches.K);
            return shared >= MinSharedHashes && identity >= minIdentity ? (best, identity) : null;
        }
    }

    private void Add((ulong[] Sparse, ulong[] Dense)[] sketches, Func<int, bool>? isMixed)
    {
        bins.AddRange(
            sketches.Select((sketch, i) => (runs, i + 1, isMixed?.Invoke(i + 1) == true, sketch.Sparse, sketch.Dense))
        );
        runs++;
    }
}
