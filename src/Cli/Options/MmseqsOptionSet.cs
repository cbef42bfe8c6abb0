using System.CommandLine;
using System.Globalization;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Options;

/// <summary>
/// The options of <c>mmseqs easy-linclust</c> that say how to run, or that bwtbin has no counterpart of.
/// </summary>
internal sealed class MmseqsOptionSet
{
    // These tune MMseqs2's databases, or how it searches for the pairs that the thresholds define.
    private static readonly string[] Workings =
    [
        .. """
            -a -k --add-self-matches --adjust-kmer-len --alph-size --comp-bias-corr --comp-bias-corr-scale --compressed
            --createdb-mode --db-load-mode --filter-hits --force-reuse --hash-shift --id-offset --ignore-multi-kmer
            --mask --mask-prob --max-rejected --max-seq-len --mpi-runner --pca --pcb --realign-max-seqs
            --realign-score-bias --remove-tmp-files --rescore-mode --shuffle --similarity-type --sort-results
            --spaced-kmer-mode --spaced-kmer-pattern --write-lookup --zdrop
            """.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries),
    ];

    // Any other value of these would define other pairs or other clusters.
    private static readonly (string Name, string[] Values)[] Fixed =
    [
        ("--alignment-mode", ["0", "1", "2", "3"]),
        ("--alignment-output-mode", ["0"]),
        ("--alt-ali", ["0"]),
        ("--corr-score-weight", ["0"]),
        ("--gap-extend", ["aa:1,nucl:2", "nucl:2,aa:1"]),
        ("--gap-open", ["aa:11,nucl:5", "nucl:5,aa:11"]),
        ("--include-only-extendable", ["0"]),
        ("--mask-lower-case", ["0"]),
        ("--max-accept", ["2147483647"]),
        ("--max-iterations", ["1000"]),
        ("--realign", ["0"]),
        ("--score-bias", ["0"]),
        ("--sub-mat", ["blosum62.out", "aa:blosum62.out,nucl:nucleotide.out", "nucl:nucleotide.out,aa:blosum62.out"]),
    ];

    private readonly Option<Verbosity?> verbosity = new Choice<Verbosity?>(
        "-v",
        "What to print: 0 and 1 errors, 2 also warnings, 3 everything. [default: 3]",
        ("0", Verbosity.Errors),
        ("1", Verbosity.Errors),
        ("2", Verbosity.Warnings),
        ("3", Verbosity.All)
    );
    private readonly Option<long?> splitLimit = Numbers.Bytes(
        "--split-memory-limit",
        "Build the table of k-mers in parts of at most this size; 0 for no limit. --max-memory caps the whole run.",
        allowsZero: true
    );
    private readonly Option<string?>[] ignored = Array.ConvertAll(Workings, Unlisted);
    private readonly Option<string?>[] restricted = Array.ConvertAll(Fixed, option => Unlisted(option.Name));

    public IEnumerable<Option> All => [verbosity, splitLimit, .. ignored, .. restricted];

    public long? MaxTableBytes(Invocation call) => call.Get(splitLimit) is > 0 and var bytes ? bytes : null;

    public void Apply(Invocation call)
    {
        call.SayNoMoreThan(call.Get(verbosity) ?? Verbosity.All);
        foreach (var (option, (name, values)) in restricted.Zip(Fixed).Where(pair => call.Has(pair.First)))
        {
            // A switch without a value is on.
            var value = call.Get(option) ?? "1";
            var isNumber = decimal.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
            if (!values.Contains(isNumber ? $"{number:0.#########}" : value))
            {
                throw new UsageException(
                    $"{name} {value} would change the clusters, and bwtbin does not support it. Leave it out."
                );
            }
        }

        if (ignored.Where(call.Has).Select(option => option.Name).ToList() is { Count: > 0 } names)
        {
            call.Note($"these options only tune MMseqs2, and have no effect here: {string.Join(", ", names)}.");
        }
    }

    private static Option<string?> Unlisted(string name) =>
        new(name) { Hidden = true, Arity = ArgumentArity.ZeroOrOne };
}
