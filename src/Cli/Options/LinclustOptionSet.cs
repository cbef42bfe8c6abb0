using System.CommandLine;
using Bwtbin.Cli.Terminal;
using Bwtbin.ProteinCluster;

namespace Bwtbin.Cli.Options;

/// <summary>The options that only Linclust has.</summary>
internal sealed class LinclustOptionSet
{
    private static readonly LinclustOptions Defaults = new();

    private readonly Option<string?> evalue = Decimals.Option(
        "-e",
        "linclust: the largest E-value of a member's alignment with its representative, or inf. "
            + $"[default: {Defaults.MaxEvalue}]"
    );
    private readonly Option<bool> asPublished = new("--as-published")
    {
        Description = "linclust: follow Steinegger and Söding 2018 exactly. That is faster, and leaves more clusters.",
    };
    private readonly Option<ClusterMode?> mode = new Choice<ClusterMode?>(
        "--cluster-mode",
        "linclust: 0 set cover, 1 connected components, 2 and 3 the longest sequence represents a cluster. "
            + "[default: as 2, and then with --cov-mode 0 clusters merge under a member between them]",
        ("0", ClusterMode.SetCover),
        ("1", ClusterMode.ConnectedComponents),
        ("2", ClusterMode.GreedyByLength),
        ("3", ClusterMode.GreedyByLength)
    );
    private readonly Option<IdentityMode> identityMode = new Choice<IdentityMode>(
        "--seq-id-mode",
        "linclust: identity is over 0 the alignment's columns, 1 the shorter sequence, 2 the longer.",
        ("0", IdentityMode.Alignment),
        ("1", IdentityMode.Shorter),
        ("2", IdentityMode.Longer)
    );
    private readonly Option<int> minLength = Numbers.Count(
        "--min-aln-len",
        "linclust: the fewest columns that an alignment may have.",
        Defaults.MinAlignmentLength,
        min: 0
    );
    private readonly Option<string?> scale = Decimals.Option(
        "--kmer-per-seq-scale",
        "linclust: further k-mers for each residue, as in 0.2 or aa:0,nucl:0.2. [default: at least one in fifty]"
    );

    // Not an option of bool, after which the parser would take a 0 or 1 for a file.
    private readonly Option<int> circular = new Choice<int>(
        "--wrapped-scoring",
        "linclust: the sequences are circles, such as plasmids, that may start anywhere.",
        ("0", 0),
        ("1", 1),
        ("false", 0),
        ("true", 1)
    )
    {
        Arity = ArgumentArity.ZeroOrOne,
        HelpName = "0|1",
    };

    public Option[] All => [evalue, asPublished, mode, identityMode, minLength, scale, circular];

    public LinclustOptions Read(Invocation call) =>
        new()
        {
            AsPublished = call.Get(asPublished),
            MaxEvalue = call.Get(evalue) is { } text
                ? Decimals.Parse(evalue, text, double.PositiveInfinity)
                : Defaults.MaxEvalue,
            Mode = call.Get(mode),
            IdentityMode = call.Get(identityMode),
            MinAlignmentLength = call.Get(minLength),
            KmersPerAminoAcid = ScaleFor("aa", call),
            KmersPerBase = ScaleFor("nucl", call),
            IsCircular = call.Get(circular) == 1,
        };

    /// <summary>One number is for both types of sequence, and a list names each.</summary>
    private double? ScaleFor(string type, Invocation call) =>
        (call.Get(scale)?.Split(',') ?? [])
            .Select(item =>
                item.Split(':') switch
                {
                    [("aa" or "nucl") and var named, var number] => named == type
                        ? Decimals.Parse(scale, number, double.MaxValue)
                        : (double?)null,
                    _ => Decimals.Parse(scale, item, double.MaxValue),
                }
            )
            .FirstOrDefault(value => value is not null);
}
