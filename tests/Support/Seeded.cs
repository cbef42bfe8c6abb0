using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Tests.Support;

/// <summary>The seeds of some simulated pairs and their model, beside the species that each seed is of.</summary>
internal sealed class Seeded : IDisposable
{
    private readonly DisposalScope scope = new();
    private readonly List<SimulatedPair> pairs;

    public Seeded(List<SimulatedPair> pairs)
    {
        this.pairs = pairs;
        Index = scope.Add(Binned.IndexOf(pairs));
        Seeds = new Seeds(new SegmentProfiles(FirstGraph.Of(Index, scope, Run), Index.Summary, scope, Run), Run);
        Model = Model.Of(Seeds, MarkerEvidence.Of(Seeds, Run), Run);
    }

    public static RunContext Run { get; } = new();

    public ReadIndex Index { get; }

    public Seeds Seeds { get; }

    public Model Model { get; }

    /// <summary>Error-free pairs that tile some genomes, each of which may be a circle.</summary>
    public static List<SimulatedPair> PairsOf(params (string Genome, double Depth, bool IsCircle)[] genomes) =>
        PairsOf(seed: 1, genomes);

    public static List<SimulatedPair> PairsOf(int seed, params (string Genome, double Depth, bool IsCircle)[] genomes)
    {
        const int ReadLength = 150;
        const int InsertLength = 400;
        var random = new Random(seed);
        return
        [
            .. from one in genomes.Index()
            let genome = one.Item.Genome
            let unrolled = one.Item.IsCircle ? genome + genome[..InsertLength] : genome
            from pair in Enumerable.Range(0, (int)(one.Item.Depth * genome.Length / (2 * ReadLength)))
            let insert = unrolled.Substring(random.Next(unrolled.Length - InsertLength), InsertLength)
            select new SimulatedPair(one.Index, insert[..ReadLength], Naive.ReverseComplement(insert[^ReadLength..])),
        ];
    }

    public int SpeciesOf(int seed) =>
        ((SegmentProfiles)Seeds.Profiles).ReadsOf(Seeds.SegmentNumbers[seed]).ToArray()
            .CountBy(read => pairs[read / 2].Species).MaxBy(species => species.Value).Key;

    public List<int> SeedsOf(params int[] species) =>
        [.. Enumerable.Range(0, Seeds.Count).Where(seed => species.Contains(SpeciesOf(seed)))];

    public void Dispose() => scope.Dispose();
}
