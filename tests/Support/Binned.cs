using Bwtbin.Binning;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Scoring;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;

namespace Bwtbin.Tests.Support;

/// <summary>The bins of some simulated reads, beside the species that each read is of.</summary>
internal sealed record Binned(BinningResult Result, int[] Species)
{
    public BinScore Score =>
        new Truth([.. Enumerable.Range(0, Species.Max() + 1).Select(species => $"{species}")], Species).Score(
            Result.Bins
        );

    public static ReadIndex IndexOf(List<SimulatedPair> pairs, params string[] singles) =>
        new ReadCase(
            [.. pairs.SelectMany(pair => new[] { pair.First, pair.Second }), .. singles],
            K: 1,
            pairs.Count,
            Threads: 2
        ).Build();

    public static int[] SpeciesOf(IEnumerable<SimulatedPair> pairs) =>
        [.. pairs.SelectMany(pair => new[] { pair.Species, pair.Species })];

    public static Binned Of(List<SimulatedPair> pairs, BinningOptions? options = null)
    {
        using var index = IndexOf(pairs);
        return new(GraphBinner.Bin(index, options ?? new(), new RunContext()), SpeciesOf(pairs));
    }

    public static Binned Of(List<SimulatedPair> pairs, List<(int Species, string Letters)> singles)
    {
        using var index = IndexOf(pairs, [.. singles.Select(read => read.Letters)]);
        var result = GraphBinner.Bin(index, new(), new RunContext());
        return new(result, [.. SpeciesOf(pairs), .. singles.Select(read => read.Species)]);
    }

    public static Binned OfSamples(params List<SimulatedPair>[] samples)
    {
        using var sandbox = new Sandbox();
        var sources = samples.Select(
            (pairs, sample) =>
                ReadSource.Paired(
                    sandbox.Write($"{sample}_1.fa", Sandbox.Fasta(pairs.Select(pair => pair.First))),
                    sandbox.Write($"{sample}_2.fa", Sandbox.Fasta(pairs.Select(pair => pair.Second)))
                ) with
                {
                    Sample = $"{sample}",
                }
        );
        using var index = IndexBuilder.Build([.. sources], IndexLayout.Fast, new RunContext());
        return new(GraphBinner.Bin(index, new(), new RunContext()), SpeciesOf(samples.SelectMany(pairs => pairs)));
    }

    /// <summary>Unpaired reads of any length, with substitutions and indels.</summary>
    public static List<(int Species, string Letters)> Singles(
        SimulatedSpecies[] community,
        int seed,
        (int Min, int Max) lengths,
        double errors
    )
    {
        var random = new Random(seed);
        var mutator = new Families(seed, isNucleotide: true);
        var reads = new List<(int, string)>();
        foreach (var (species, letters, depth) in SimulatedCommunity.Strains(community, seed))
        {
            var genome = System.Text.Encoding.ASCII.GetString(letters);
            for (var i = 0; i < 2 * depth * genome.Length / (lengths.Min + lengths.Max); i++)
            {
                var length = random.Next(lengths.Min, lengths.Max);
                var read = genome.Substring(random.Next(genome.Length - length), length);
                read = random.Next(2) == 0 ? read : Naive.ReverseComplement(read);
                reads.Add((species, mutator.Mutate(read, errors, indels: (int)(errors * length / 8))));
            }
        }

        return reads;
    }

    public SpeciesScore Of(int species) => Score.Species.Single(score => score.Species == $"{species}");

    public BinSummary BinOf(int species) => Result.Summaries[Of(species).Bin - 1];

    /// <summary>
    /// The binned reads with a confidence in some range, and the fraction that is of its bin's species.
    /// </summary>
    public (int Reads, double Right) Within(double minConfidence, double maxConfidence)
    {
        var reads = Enumerable.Range(0, Species.Length).Where(read => Result.Bins.Labels[read] > 0).ToList();
        var owners = reads
            .GroupBy(read => Result.Bins.Labels[read], read => Species[read])
            .ToDictionary(bin => bin.Key, bin => bin.CountBy(species => species).MaxBy(count => count.Value).Key);
        reads.RemoveAll(read => Result.Confidences[read] <= minConfidence || Result.Confidences[read] > maxConfidence);
        return (
            reads.Count,
            reads.Count(read => owners[Result.Bins.Labels[read]] == Species[read]) / (double)reads.Count
        );
    }
}
