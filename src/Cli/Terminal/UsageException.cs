using System.CommandLine;
using System.CommandLine.Invocation;

namespace Bwtbin.Cli.Terminal;

/// <summary>A command line that cannot be carried out, whatever the files hold.</summary>
internal sealed class UsageException(string message) : Exception(message)
{
    private const int MaxEdits = 2;

    /// <summary>Refuses what the parser did not understand, and options that it took for file names.</summary>
    public static void ThrowIfMisspelt(ParseResult parsed)
    {
        if (parsed.Action is { } action and not ParseErrorAction && action != parsed.CommandResult.Command.Action)
        {
            return;
        }

        var command = parsed.CommandResult.Command;
        var help = $"See 'bwtbin {(command is RootCommand ? "" : command.Name + " ")}--help'.";
        var arguments = command
            .Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .Select(token => token.Value);
        var unknown =
            command is RootCommand
                ? parsed.UnmatchedTokens.ElementAtOrDefault(0)
                : arguments
                    .Concat(parsed.UnmatchedTokens)
                    .FirstOrDefault(word => word is ['-', _, ..] && !File.Exists(word));
        if (unknown is not null)
        {
            var known = command
                .Options.SelectMany(option => option.Aliases.Prepend(option.Name))
                .Concat(command.Subcommands.Select(verb => verb.Name));
            var kind = unknown.StartsWith('-') ? "option" : "command";
            throw new UsageException(
                $"there is no {kind} '{unknown}'. "
                    + $"{(Closest(unknown.Split('=')[0], known) is { } meant ? $"Did you mean '{meant}'?" : help)}"
            );
        }

        if (parsed.Errors.Count > 0)
        {
            throw new UsageException(
                $"{parsed.Errors[0].Message.ReplaceLineEndings(" ").Replace("\t", "", StringComparison.Ordinal)} {help}"
            );
        }
    }

    private static string? Closest(string typed, IEnumerable<string> known)
    {
        var word = typed.TrimStart('-').ToLowerInvariant();
        return known
            .Select(name => (Name: name, Bare: name.TrimStart('-')))
            .Select(other =>
                (
                    other.Name,
                    Edits: word.Length > MaxEdits && other.Bare.StartsWith(word, StringComparison.Ordinal)
                        ? 1
                        : EditDistance(word, other.Bare)
                )
            )
            .Where(other => other.Edits <= Math.Min(MaxEdits, word.Length / 2))
            .OrderBy(other => other.Edits)
            .FirstOrDefault()
            .Name;
    }

    private static int EditDistance(string first, string second)
    {
        var row = Enumerable.Range(0, second.Length + 1).ToArray();
        foreach (var letter in first)
        {
            var diagonal = row[0]++;
            for (var i = 1; i < row.Length; i++)
            {
                (diagonal, row[i]) = (
                    row[i],
                    Math.Min(Math.Min(row[i], row[i - 1]) + 1, diagonal + (letter == second[i - 1] ? 0 : 1))
                );
            }
        }

        return row[^1];
    }
}
