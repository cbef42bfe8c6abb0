using System.CommandLine;
using System.Globalization;
using Bwtbin.Cli.Terminal;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Options;

/// <summary>The options of both clustering algorithms, spelled as in MMseqs2 where it has them.</summary>
internal sealed class ClusterOptionSet
{
    private const double Percent = 100;

    private static readonly LinclustOptions Linclust = new();
    private static readonly ClusterizeOptions Clusterize = new();

    private readonly Option<Algorithm> algorithm = new Choice<Algorithm>(
        "--algorithm",
        "Clusterize is slower, and more sensitive on genes.",
        ("linclust", Algorithm.Linclust),
        ("clusterize", Algorithm.Clusterize)
    );
    private readonly Option<string?> identity = Share(
        "--min-seq-id",
        "The identity of each member with its representative; several make a cascade. "
            + $"[default: {Linclust.MinIdentities[0]}]"
    );
    private readonly Option<string?> coverage = Share(
        "-c",
        $"The share of a sequence that the alignment must span. [default: {Linclust.Coverage}; "
            + $"clusterize: {Clusterize.Coverage}]"
    );
    private readonly Option<CoverageMode> mode = new Choice<CoverageMode>(
        "--cov-mode",
        "Of which: 0 both, 1 the member (clusterize's default), 2 the representative.",
        ("0", CoverageMode.Both),
        ("1", CoverageMode.Member),
        ("2", CoverageMode.Representative)
    );

    private readonly Option<int?> kmers = Numbers.Optional(
        "--kmer-per-seq",
        "The k-mers chosen from each sequence. [default: 21; clusterize: 50]"
    );
    private readonly Option<SequenceType?> type = new Choice<SequenceType?>(
        "--type",
        "What the sequences are.",
        ("auto", null),
        ("protein", SequenceType.Protein),
        ("nucleotide", SequenceType.Nucleotide)
    );

    private readonly Option<int> seed = Numbers.Count(
        "--seed",
        "Seeds the hashes and the random choices.",
        Linclust.Seed,
        least: 0
    );
    private readonly Option<string?> evalue = Share(
        "-e",
        $"linclust: the largest E-value. [default: {Linclust.MaxEvalue}]"
    );
    private readonly Option<bool> asPublished = new("--as-published")
    {
        Description = "linclust: one centre for each k-mer and one pass, as in the paper.",
    };
    private readonly Option<SimilarityDefinition> similarity = new Choice<SimilarityDefinition>(
        "--similarity",
        "clusterize: what identity is a share of.",
        ("overlap", SimilarityDefinition.Overlap),
        ("shortest", SimilarityDefinition.Shortest),
        ("longest", SimilarityDefinition.Longest)
    );

    private readonly Option<GapTreatment> gaps = new Choice<GapTreatment>(
        "--gaps",
        "clusterize: a run of gaps is one mismatch, one for each position, or none.",
        ("event", GapTreatment.Event),
        ("mismatch", GapTreatment.Mismatch),
        ("ignore", GapTreatment.Ignore)
    );

    private readonly Option<int> sharing = Numbers.Count(
        "--max-sharing",
        "clusterize: limit A, the sequences recorded as sharing rare k-mers.",
        Clusterize.MaxSharing
    );
    private readonly Option<int> rounds = Numbers.Count(
        "--max-sorting-rounds",
        "clusterize: limit B, the rounds of relatedness sorting.",
        Clusterize.MaxSortingRounds
    );
    private readonly Option<int> candidates = Numbers.Count(
        "--max-candidates",
        "clusterize: limit C, the sequences drawn for each.",
        Clusterize.MaxCandidates
    );
    private readonly Option<int> alignments = Numbers.Count(
        "--max-alignments",
        "clusterize: limit E, the alignments for each.",
        Clusterize.MaxAlignments
    );

    private enum Algorithm
    {
        Linclust,
        Clusterize,
    }

    public IEnumerable<Option> All => [algorithm, .. OfLinclustAlone, .. OfClusterize];

    public IEnumerable<Option> OfLinclustAlone => [identity, coverage, mode, kmers, type, seed, .. OfLinclust];

    private Option[] OfLinclust => [evalue, asPublished];

    private Option[] OfClusterize => [similarity, gaps, sharing, rounds, candidates, alignments];

    public ClusterOptions Read(Invocation call, params Option[] alsoOfLinclust)
    {
        var isClusterize = call.Get(algorithm) == Algorithm.Clusterize;
        if (Array.Find(isClusterize ? [.. OfLinclust, .. alsoOfLinclust] : OfClusterize, call.Has) is { } stray)
        {
            throw new UsageException(
                $"{stray.Name} belongs to --algorithm {(isClusterize ? "linclust" : "clusterize")}. "
                    + "Choose that, or leave it out."
            );
        }

        ClusterOptions options = isClusterize
            ? new ClusterizeOptions
            {
                Similarity = call.Get(similarity),
                Gaps = call.Get(gaps),
                MaxSharing = call.Get(sharing),
                MaxSortingRounds = call.Get(rounds),
                MaxCandidates = call.Get(candidates),
                MaxAlignments = call.Get(alignments),
            }
            : new LinclustOptions
            {
                AsPublished = call.Get(asPublished),
                MaxEvalue = call.Get(evalue) is { } text
                    ? Parse(evalue, text, double.PositiveInfinity)
                    : Linclust.MaxEvalue,
            };
        return options with
        {
            MinIdentities = call.Get(identity) is { } levels ? ParseCascade(levels) : options.MinIdentities,
            Coverage = call.Get(coverage) is { } share ? Parse(coverage, share, 1) : options.Coverage,
            CoverageMode = call.Has(mode) ? call.Get(mode) : options.CoverageMode,
            KmersPerSequence = call.Get(kmers),
            Type = call.Get(type),
            Seed = call.Get(seed),
        };
    }

    private static Option<string?> Share(string name, string description) =>
        new(name) { Description = description, HelpName = "X" };

    private static double Parse(Option option, string text, double most)
    {
        var isNumber = double.TryParse(
            text.TrimEnd('%'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var value
        );
        return isNumber && value >= 0 && value <= most && !text.EndsWith('%') ? value
            : isNumber && most == 1 && value is >= 0 and <= Percent
                ? throw new UsageException(
                    $"{option.Name} takes a share from 0 to 1. "
                        + $"For {value}%, type {option.Name} {(decimal)value / (decimal)Percent}."
                )
            : throw new UsageException(
                $"{option.Name} takes a number from 0 {(most == 1 ? "to 1" : "up")}, not '{text}'."
            );
    }

    private double[] ParseCascade(string text)
    {
        var levels = Array.ConvertAll(text.Split(','), level => Parse(identity, level, 1));
        return levels.Zip(levels.Skip(1)).All(pair => pair.First > pair.Second)
            ? levels
            : throw new UsageException(
                $"the levels of {identity.Name} must fall, as in 0.9,0.5, and decimals take a point: not '{text}'."
            );
    }
}
