using System.Text;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Scoring;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Simulation;

/// <summary>
/// Made-up paired reads to try the binner on: four species, and two that are too rare to bin, with the flaws of a real
/// library.
/// </summary>
public sealed class ExampleCommunity(int seed = 1)
{
    internal static readonly SimulatedSpecies[] Community =
    [
        new("low-gc", 550_000, 0.35, 9),
        new("mid-gc-common", 500_000, 0.50, 17),
        new("mid-gc-rare", 500_000, 0.50, 7),
        new("high-gc", 600_000, 0.64, 7) { Strain = (0.01, 4) },
        new($"{SpeciesScore.RareMark}first", 900_000, 0.42, 0.25),
        new($"{SpeciesScore.RareMark}second", 800_000, 0.58, 0.2),
    ];

    // The depths of the species that stays the same, and of the patient's and the donor's strain of the other.
    private static readonly (string Name, double Steady, double First, double Second)[] DepthsOfDays =
    [
        ("day1", 12, 9, 0),
        ("day2", 9, 8, 4),
        ("day3", 7, 0, 11),
        ("donor", 0, 0, 9),
    ];

    private readonly List<SimulatedPair> pairs = SimulatedCommunity.Pairs(Community, seed, traits: LibraryTraits.Real);

    /// <summary>The pairs, each with the species of its first mate.</summary>
    public IEnumerable<(string Species, string First, string Second)> Pairs =>
        pairs.Select(pair => (Community[pair.Species].Name, pair.First, pair.Second));

    /// <summary>The genome of each species that is common enough to bin. Of two strains, it is the first's.</summary>
    public IEnumerable<(string Species, string Letters)> Genomes =>
        CommonGenomes.Select(genome => (genome.Species, Encoding.ASCII.GetString(genome.Letters)));

    /// <summary>
    /// Four more samples, of the first species and the last common one: three days of a patient, and the donor of a
    /// transplant. The donor's strain of that species arrives on the second day, and has replaced the patient's on the
    /// third.
    /// </summary>
    public IEnumerable<(string Name, IEnumerable<(string First, string Second)> Pairs)> Days =>
        from numbered in DepthsOfDays.Index()
        let day = numbered.Item
        let present = Community.Select(species =>
            species.Strain is { } strain
                ? species with { Depth = day.First, Strain = (strain.Divergence, day.Second) }
                : species with { Depth = species == Community[0] ? day.Steady : 0 }
        )
        let own = SimulatedCommunity.Pairs([.. present], seed, numbered.Index + 1, LibraryTraits.Real)
        select (day.Name, own.Select(pair => (pair.First, pair.Second)));

    /// <summary>
    /// A relative of the longest open reading frame in the last common genome: every fourth residue is an A.
    /// </summary>
    public string Protein
    {
        get
        {
            var frame = Translation.Of(CommonGenomes.Last().Letters, frame: 0, isReverse: false);
            var open = string.Concat(frame.Select(code => Residues.LetterOf(code))).Split('X');
            return string.Concat(open.MaxBy(part => part.Length)!.Select((letter, i) => i % 4 == 2 ? 'A' : letter));
        }
    }

    /// <summary>The stretch of a gene's length in which the patient's strain differs most from the donor's.</summary>
    public string OwnGene
    {
        get
        {
            const int Length = 900;
            var strains = SimulatedCommunity
                .Strains(Community, seed)
                .Where(one => Community[one.Species].Strain is not null)
                .ToList();
            var genes = strains[0].Genome.Chunk(Length).Zip(strains[1].Genome.Chunk(Length));
            return Encoding.ASCII.GetString(genes.MaxBy(gene => Dna.Mismatches(gene.First, gene.Second)).First);
        }
    }

    private IEnumerable<(string Species, byte[] Letters)> CommonGenomes =>
        SimulatedCommunity
            .Strains(Community, seed)
            .Where(strain => Community[strain.Species].Depth >= 1)
            .DistinctBy(strain => strain.Species)
            .Select(strain => (Community[strain.Species].Name, strain.Genome));

    /// <summary>Scores the contigs of each common species' fullest bin against its genome.</summary>
    public IEnumerable<(string Species, ContigScore Score)> ScoreContigs(BinningResult result)
    {
        var bins = Score(result.Bins).Species.ToDictionary(species => species.Species, species => species.Bin);
        return CommonGenomes.Select(genome =>
        {
            var own = result.Contigs.Where(contig => contig.Bin > 0 && contig.Bin == bins[genome.Species]);
            return (genome.Species, ContigScore.Of(own, genome.Letters));
        });
    }

    /// <summary>
    /// Scores the bins of these reads. The rare species should stay out, so they count only in the precision.
    /// </summary>
    public BinScore Score(Partition bins) =>
        new Truth(
            Array.ConvertAll(Community, species => species.Name),
            [.. pairs.SelectMany(pair => new[] { pair.Species, pair.Species })]
        ).Score(bins);
}
