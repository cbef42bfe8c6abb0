using System.CommandLine;
using System.Globalization;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Options;

/// <summary>Options that take a decimal number from 0 up, and refuse others in plain words.</summary>
internal static class Decimals
{
    private const double Percent = 100;

    public static Option<string?> Option(string name, string description) =>
        new(name) { Description = description, HelpName = "X" };

    public static double Parse(Option option, string text, double max)
    {
        var isNumber = double.TryParse(
            text.Equals("inf", StringComparison.OrdinalIgnoreCase) ? "Infinity" : text.TrimEnd('%'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var value
        );
        return isNumber && value >= 0 && value <= max && !text.EndsWith('%') ? value
            : isNumber && max == 1 && value is >= 0 and <= Percent
                ? throw new UsageException(
                    $"{option.Name} takes a fraction from 0 to 1. "
                        + $"For {value}%, type {option.Name} {(decimal)value / (decimal)Percent}."
                )
            : throw new UsageException(
                $"{option.Name} takes a number from 0 {(max == 1 ? "to 1" : "up")}, not '{text}'."
            );
    }
}
