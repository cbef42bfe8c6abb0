using System.CommandLine;
using Bwtbin.Cli.Terminal;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Options;

/// <summary>The options of both clustering algorithms, spelled as in MMseqs2 where it has them.</summary>
internal sealed class ClusterOptionSet
{
    private static readonly LinclustOptions Linclust = new();
    private static readonly ClusterizeOptions Clusterize = new();

    private readonly Option<Algorithm> algorithm = new Choice<Algorithm>(
        "--algorithm",
        "The clustering method. Clusterize is slower than Linclust, and more sensitive on genes.",
        ("linclust", Algorithm.Linclust),
        ("clusterize", Algorithm.Clusterize)
    );
    private readonly Option<string?> identity = Decimals.Option(
        "--min-seq-id",
        "The least identity, from 0 to 1, of each member with its cluster's representative. With "
            + "several, as in 0.9,0.5, each level joins clusters of the last. "
            + $"[default: {Linclust.MinIdentities[0]}]"
    );
    private readonly Option<string?> coverage = Decimals.Option(
        "-c",
        $"The coverage: the fraction of a sequence that the alignment must span. --cov-mode says of which. "
            + $"[default: {Linclust.Coverage}; clusterize: {Clusterize.Coverage}]"
    );
    private readonly Option<CoverageMode> mode = new Choice<CoverageMode>(
        "--cov-mode",
        "The sequence that -c applies to: 0 both, 1 the member (clusterize's default), 2 the representative. "
            + "With 3, 4 and 5, -c is a ratio of lengths instead: member to representative, the reverse, or "
            + "shorter to longer.",
        ("0", CoverageMode.Both),
        ("1", CoverageMode.Member),
        ("2", CoverageMode.Representative),
        ("3", CoverageMode.MemberLength),
        ("4", CoverageMode.RepresentativeLength),
        ("5", CoverageMode.ShorterLength)
    );

    private readonly Option<int?> kmers = Numbers.Optional(
        "--kmer-per-seq",
        "The k-mers chosen from each sequence to find similar ones. More find more, and take "
            + "longer. [default: 21; clusterize: 50]"
    );
    private readonly Option<SequenceType?> type = new Choice<SequenceType?>(
        "--type",
        "Whether the sequences are proteins or nucleotides. auto tells by their letters.",
        ("auto", null),
        ("protein", SequenceType.Protein),
        ("nucleotide", SequenceType.Nucleotide)
    );

    private readonly Option<SequenceType?> dbType = new Choice<SequenceType?>(
        "--dbtype",
        "MMseqs2's spelling of --type: 0 auto, 1 protein, 2 nucleotide.",
        ("0", null),
        ("1", SequenceType.Protein),
        ("2", SequenceType.Nucleotide)
    );
    private readonly Option<bool> sizeIn = new("--sizein")
    {
        Description =
            "Read each record's abundance from ';size=N' in its header. The most abundant represents a cluster.",
    };
    private readonly LinclustOptionSet ofLinclust = new();

    private readonly Option<int> seed = Numbers.Count(
        "--seed",
        "The seed of the hashes and the random choices. The same seed gives the same clusters.",
        Linclust.Seed,
        min: 0
    );
    private readonly Option<SimilarityDefinition> similarity = new Choice<SimilarityDefinition>(
        "--similarity",
        "clusterize: identity is a fraction of the two sequences' overlap, of the shorter, or of the longer.",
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
        "clusterize: the most sequences recorded as sharing rare k-mers with each one (limit A of Wright 2024).",
        Clusterize.MaxSharing
    );
    private readonly Option<int> rounds = Numbers.Count(
        "--max-sorting-rounds",
        "clusterize: the most rounds of sorting the sequences so that relatives lie together (limit B).",
        Clusterize.MaxSortingRounds
    );
    private readonly Option<int> candidates = Numbers.Count(
        "--max-candidates",
        "clusterize: the most sequences considered as partners of each one (limit C).",
        Clusterize.MaxCandidates
    );
    private readonly Option<int> alignments = Numbers.Count(
        "--max-alignments",
        "clusterize: the most alignments tried for each sequence (limit E).",
        Clusterize.MaxAlignments
    );

    private enum Algorithm
    {
        Linclust,
        Clusterize,
    }

    public IEnumerable<Option> All => [algorithm, .. OfLinclustAlone, .. OfClusterize];

    public IEnumerable<Option> OfLinclustAlone =>
        [identity, coverage, mode, kmers, type, dbType, sizeIn, seed, .. ofLinclust.All];

    private Option[] OfClusterize => [similarity, gaps, sharing, rounds, candidates, alignments];

    public ClusterOptions Read(Invocation call, params Option[] alsoOfLinclust)
    {
        var isClusterize = call.Get(algorithm) == Algorithm.Clusterize;
        if (Array.Find(isClusterize ? [.. ofLinclust.All, .. alsoOfLinclust] : OfClusterize, call.Has) is { } stray)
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
            : ofLinclust.Read(call);
        options = options with
        {
            MinIdentities = call.Get(identity) is { } levels ? ParseCascade(levels) : options.MinIdentities,
            Coverage = call.Get(coverage) is { } fraction ? Decimals.Parse(coverage, fraction, 1) : options.Coverage,
            CoverageMode = call.Has(mode) ? call.Get(mode) : options.CoverageMode,
            KmersPerSequence = call.Get(kmers),
            Type = call.Get(type) ?? call.Get(dbType),
            ByAbundance = call.Get(sizeIn),
            Seed = call.Get(seed),
        };
        return options.Conflict is { } conflict ? throw new UsageException(conflict) : options;
    }

    private double[] ParseCascade(string text)
    {
        var levels = Array.ConvertAll(text.Split(','), level => Decimals.Parse(identity, level, 1));
        return levels.Zip(levels.Skip(1)).All(pair => pair.First > pair.Second)
            ? levels
            : throw new UsageException(
                $"the levels of {identity.Name} must fall, as in 0.9,0.5, and decimals take a point: not '{text}'."
            );
    }
}
