using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Options;

/// <summary>Options that take whole numbers, and refuse others in plain words.</summary>
internal static class Numbers
{
    private const int LongestList = 100_000;

    /// <summary>A number with a default.</summary>
    public static Option<int> Count(
        string name,
        string description,
        int fallback,
        int min = 1,
        int max = int.MaxValue
    ) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            DefaultValueFactory = _ => fallback,
            CustomParser = result => Parse(result, name, result.Tokens[0].Value, min, max),
        };

    /// <summary>A number that may be left out.</summary>
    public static Option<int?> Optional(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result => Parse(result, name, result.Tokens[0].Value, 1, int.MaxValue),
        };

    /// <summary>A number of bytes, with K, M, G or T for the powers of 1024, and B for none.</summary>
    /// <param name="name">The option's.</param>
    /// <param name="description">Its help.</param>
    /// <param name="asInMmseqs">Whether 0 is allowed, and a bare number means M.</param>
    public static Option<long?> Bytes(string name, string description, bool asInMmseqs = false) =>
        new(name)
        {
            Description = description,
            HelpName = "SIZE",
            CustomParser = result =>
            {
                const int Kibi = 1024;
                var typed =
                    result.Tokens[0].Value
                    + (asInMmseqs && result.Tokens[0].Value is [.., >= '0' and <= '9'] ? "M" : "");
                var text = typed.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
                var power = text is [.., var unit] ? "KMGT".IndexOf(unit, StringComparison.Ordinal) + 1 : 0;
                if (
                    !double.TryParse(
                        power > 0 ? text[..^1] : text,
                        NumberStyles.AllowDecimalPoint,
                        CultureInfo.InvariantCulture,
                        out var amount
                    ) || !(amount > 0 || (asInMmseqs && amount == 0))
                )
                {
                    result.AddError($"{name} takes a size such as 320M or 8G, not '{result.Tokens[0].Value}'.");
                }

                return long.CreateSaturating(amount * Math.Pow(Kibi, power));
            },
        };

    /// <summary>I/N: the I-th of N parts, from 1.</summary>
    public static Option<Part?> PartOf(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "I/N",
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (
                    Array.ConvertAll(text.Split('/'), WholeOrZero)
                        is [>= 1 and var number, <= LongestList and var count]
                    && number <= count
                )
                {
                    return new Part(number - 1, count);
                }

                result.AddError($"{name} takes a part and the number of parts, from 1/4 to 4/4 say, not '{text}'.");
                return null;
            },
        };

    /// <summary>
    /// Positive numbers and ranges FIRST:LAST[:STEP], separated by commas, as one ascending list.
    /// Null if the text is anything else.
    /// </summary>
    public static IReadOnlyList<int>? ParseList(string text)
    {
        var values = new SortedSet<int>();
        foreach (var item in text.Split(','))
        {
            var parts = Array.ConvertAll(item.Split(':'), WholeOrZero);
            var (first, last, step) = parts switch
            {
                [var only] => (only, only, 1),
                [var from, var to] => (from, to, 1),
                [var from, var to, var by] => (from, to, by),
                _ => (0, 0, 0),
            };
            if (first < 1 || last < first || step < 1 || (last - first) / step >= LongestList)
            {
                return null;
            }

            values.UnionWith(Enumerable.Range(0, ((last - first) / step) + 1).Select(i => first + (i * step)));
        }

        return [.. values];
    }

    public static string ListError(string name, string text) =>
        $"{name} takes whole numbers from 1 up, as in 31, 31,51 or 21:101:2 (first:last:step), not '{text}'.";

    private static int WholeOrZero(string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) ? value : 0;

    private static int Parse(ArgumentResult result, string name, string text, int min, int max)
    {
        if (
            !int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value)
            || value < min
            || value > max
        )
        {
            result.AddError(
                $"{name} takes a whole number from {min} {(max == int.MaxValue ? "up" : $"to {max}")}, "
                    + $"not '{text}'."
            );
        }

        return value;
    }
}
