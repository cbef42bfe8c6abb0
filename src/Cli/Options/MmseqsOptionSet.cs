using System.CommandLine;
using System.Globalization;
using Bwtbin.Cli.Terminal;
using Bwtbin.ProteinCluster.Sequences;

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
            -a -k --add-self-matches --adjust-kmer-len --alph-size --cluster-weight-threshold --comp-bias-corr
            --comp-bias-corr-scale --compressed --createdb-mode --db-load-mode --filter-hits --force-reuse --gpu
            --gpu-server --gpu-server-wait-timeout --hash-shift --id-offset --ignore-multi-kmer --mask --mask-n-repeat
            --mask-prob --max-rejected --max-seq-len --mpi-runner --pca --pcb --realign-max-seqs --realign-score-bias
            --remove-tmp-files --rescore-mode --shuffle --similarity-type --sort-results --spaced-kmer-mode
            --spaced-kmer-pattern --write-lookup --zdrop
            """.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries),
    ];

    // Any other value of these would define other pairs or other clusters.
    private static readonly (string Name, string[] Values)[] Fixed =
    [
        ("--alignment-mode", ["0", "1", "2", "3"]),
        ("--alignment-output-mode", ["0"]),
        ("--alt-ali", ["0"]),
        ("--corr-score-weight", ["0"]),
        ("--include-only-extendable", ["0"]),
        ("--mask-lower-case", ["0"]),
        ("--max-accept", ["2147483647"]),
        ("--max-iterations", ["1000"]),
        ("--realign", ["0"]),
        ("--score-bias", ["0"]),
        ("--set-mode", ["0"]),
        ("--weights", [""]),
        ("--sub-mat", ["blosum62.out", "aa:blosum62.out,nucl:nucleotide.out", "nucl:nucleotide.out,aa:blosum62.out"]),
    ];

    // One number stands for both kinds of sequence, so whether it is the default shows only with the input.
    private static readonly (string Name, int OfProteins, int OfNucleotides)[] GapCosts =
    [
        ("--gap-open", 11, 5),
        ("--gap-extend", 1, 2),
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
        "Build the table of k-mers in parts of at most this size, in M if it has no unit; 0 for no limit. "
            + "--max-memory caps the whole run.",
        asInMmseqs: true
    );
    private readonly Option<string?>[] ignored = Array.ConvertAll(Workings, Unlisted);
    private readonly Option<string?>[] restricted = Array.ConvertAll(Fixed, option => Unlisted(option.Name));
    private readonly Option<string?>[] gapCosts = Array.ConvertAll(GapCosts, option => Unlisted(option.Name));

    public IEnumerable<Option> All => [verbosity, splitLimit, .. ignored, .. restricted, .. gapCosts];

    public long? MaxTableBytes(Invocation call) => call.Get(splitLimit) is > 0 and var bytes ? bytes : null;

    public void Apply(Invocation call)
    {
        call.SayNoMoreThan(call.Get(verbosity) ?? Verbosity.All);
        foreach (var (option, (_, values)) in restricted.Zip(Fixed).Where(pair => call.Has(pair.First)))
        {
            if (!values.Contains(ValueOf(option, call)))
            {
                throw Unsupported(option, call);
            }
        }

        // A switch may be given without a value, and the parser then takes the next word for one.
        foreach (var option in ignored.Where(option => call.Has(option) && option.Name != "--mpi-runner"))
        {
            if (!ValueOf(option, call).Split(',').All(part => IsNumber(part[(part.IndexOf(':') + 1)..], out _)))
            {
                throw new UsageException(
                    $"{option.Name} would take '{call.Get(option)}' for its value. "
                        + $"Give it a number, as in '{option.Name} 1', or leave it out."
                );
            }
        }

        if (ignored.Where(call.Has).Select(option => option.Name).ToList() is { Count: > 0 } names)
        {
            call.Note($"these options only tune MMseqs2, and have no effect here: {string.Join(", ", names)}.");
        }
    }

    /// <summary>Refuses gap costs other than those that these sequences are aligned with.</summary>
    public void CheckGapCosts(Func<SequenceType> typeOfInput, Invocation call)
    {
        foreach (
            var (option, (_, ofProteins, ofNucleotides)) in gapCosts.Zip(GapCosts).Where(pair => call.Has(pair.First))
        )
        {
            var (kind, cost) = typeOfInput() == SequenceType.Protein ? ("aa", ofProteins) : ("nucl", ofNucleotides);
            var value = ValueOf(option, call);
            if (value != $"{cost}" && !value.Split(',').Contains($"{kind}:{cost}"))
            {
                throw Unsupported(option, call);
            }
        }
    }

    /// <summary>With a number in its plainest form. A switch without a value is on.</summary>
    private static string ValueOf(Option<string?> option, Invocation call) =>
        call.Get(option)?.ToLowerInvariant() switch
        {
            null or "true" => "1",
            "false" => "0",
            var text => IsNumber(text, out var number) ? $"{number:0.#########}" : text,
        };

    private static bool IsNumber(string text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number);

    private static UsageException Unsupported(Option<string?> option, Invocation call) =>
        new(
            $"{option.Name} {call.Get(option) ?? "1"} would change the clusters, "
                + "and bwtbin does not support it. Leave it out."
        );

    private static Option<string?> Unlisted(string name) =>
        new(name) { Hidden = true, Arity = ArgumentArity.ZeroOrOne };
}
