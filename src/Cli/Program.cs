using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Reflection;
using Bwtbin.Cli.Commands;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli;

internal static class Program
{
    public static string Version { get; } =
        typeof(Program).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static RootCommand Root()
    {
        var root = new RootCommand(
            "Sorts the reads of a metagenome into species, and assembles them, with no reference."
        )
        {
            new BinCommand(),
            new GradeCommand(),
            new GenesCommand(),
            new StrainsCommand(),
            new IndexCommand(),
            new SearchCommand(),
            new ComponentsCommand(),
            new SweepCommand(),
            new FilterCommand(),
            new SpectrumCommand(),
            new RepeatsCommand(),
            new MergeCommand(),
            new ExtractCommand(),
            new CompareCommand(),
            new ProfileCommand(),
            new CatalogueCommand(),
            new SketchCommand(),
            new EvaluateCommand(),
            new ClusterCommand(),
            new ClusterStepCommand(),
            new SamplesCommand(),
            new InfoCommand(),
            new CheckCommand(),
            new ExampleCommand(),
            new CompletionCommand(),
        };
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        return root;
    }

    private static int Main(string[] args)
    {
        AddressSpace.Spare();
        Signals.Listen();

        // A file name may start with '@', so that must not mean a file of arguments.
        var parsed = Root()
            .Parse(args.Length > 0 ? args : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null });
        return (int)
            Outcome.Of(() =>
            {
                UsageException.ThrowIfMisspelt(parsed);
                parsed.Invoke(
                    new InvocationConfiguration
                    {
                        EnableDefaultExceptionHandler = false,
                        ProcessTerminationTimeout = null,
                    }
                );
            });
    }

    private sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            standard.Invoke(parseResult);
            var examples = (parseResult.CommandResult.Command as Verb)?.Examples
                ?? ["bwtbin bin -1 R1.fq.gz -2 R2.fq.gz -o bins", "bwtbin bin --help"];
            parseResult.InvocationConfiguration.Output.WriteLine(
                $"Examples:{string.Concat(examples.Select(example => $"\n  {example}"))}"
            );
            return 0;
        }
    }
}
