using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Options;

/// <summary>The ways in which several lanes are named on a command line.</summary>
internal static partial class Lanes
{
    /// <summary>The files of a list with commas, unless that is one file's name.</summary>
    public static string[] Split(string text) =>
        text.Contains(',', StringComparison.Ordinal) && !File.Exists(FilePaths.Unambiguous(text))
            ? text.Split(',')
            : [text];

    /// <summary>
    /// The lanes that the shell put after an option's own file, in '-1 L*_R1.fq'. They are the files that follow it
    /// directly and have that mate's number in their names; any other file is one of unpaired reads.
    /// </summary>
    public static List<Token> After(IReadOnlyList<Token> words, Token own, int mate) =>
        [
            .. words
                .SkipWhile(word => !ReferenceEquals(word, own))
                .Skip(1)
                .TakeWhile(word => word.Type == TokenType.Argument && MateOf(word.Value) == mate),
        ];

    /// <summary>A mark such as _R1 counts before a bare _1, which may be a sample's number.</summary>
    private static int? MateOf(string path)
    {
        var marks = MateMark().Matches(Path.GetFileName(path));
        var mark = marks.LastOrDefault(mark => mark.Length > 1) ?? marks.LastOrDefault();
        return mark?.Value[^1] - '0';
    }

    [GeneratedRegex("(?<=^|[._-])(r|read)?[12](?=[._-]|$)", RegexOptions.IgnoreCase)]
    private static partial Regex MateMark();
}
