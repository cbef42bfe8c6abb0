using System.CommandLine;
using Bwtbin.Index;

namespace Bwtbin.Cli.Options;

/// <summary>Options that several commands spell and explain alike.</summary>
internal static class SharedOptions
{
    public static Option<string?> Output(string description, string helpName = "FILE", bool isRequired = false)
    {
        var option = new Option<string?>("--output", "-o")
        {
            Description = description,
            HelpName = helpName,
            Required = isRequired,
        };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: "" }])
            {
                result.AddError("-o takes a path, not an empty word.");
            }
        });
        return option;
    }

    public static Option<string?> TableOutput() => Output("Write to this file instead of standard output.");

    public static Option<string?> Sample() =>
        new("--sample") { Description = "The name of the sample that all these reads are.", HelpName = "NAME" };

    public static Option<bool> Json() => new("--json") { Description = "Write JSON instead of a table." };

    public static Option<bool> Gzip() => new("--gzip") { Description = "Compress the files of reads with gzip." };

    public static Option<bool> JoinMates() =>
        new("--join-mates")
        {
            Description = "Put the two mates of a pair in one component, even if they share no k-mer.",
        };

    public static Option<string?> Truth(string description) =>
        new("--truth") { Description = $"A table of each read's or pair's species. {description}", HelpName = "FILE" };

    public static Option<IndexLayout> Layout() =>
        new Choice<IndexLayout>(
            "--layout",
            "How the BWT is stored: fast takes one byte a base; compact is 30% smaller, and slower to query.",
            ("fast", IndexLayout.Fast),
            ("compact", IndexLayout.Compact)
        );
}
