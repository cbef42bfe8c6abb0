using System.CommandLine;

namespace Bwtbin.Cli.Options;

/// <summary>
/// An option that takes one of a few words. The first must stand for the default value of the type, unless the
/// description ends by naming another default.
/// </summary>
internal sealed class Choice<T> : Option<T>
{
    public Choice(string name, string description, params (string Word, T Value)[] choices)
        : base(name)
    {
        var words = Array.ConvertAll(choices, choice => choice.Word);
        Description = description.EndsWith(']') ? description : $"{description} [default: {words[0]}]";
        HelpName = string.Join('|', words);
        CompletionSources.Clear();
        CompletionSources.Add(words);
        CustomParser = result =>
        {
            // A switch that may come without a word then has its second.
            var given = result.Tokens.Count > 0 ? result.Tokens[0].Value : words[1];
            var found = Array.FindIndex(words, word =>
                word.Equals(given, StringComparison.OrdinalIgnoreCase)
            );
            if (found < 0)
            {
                result.AddError($"{name} takes {string.Join(" or ", words)}, not '{given}'.");
            }

            return choices[Math.Max(0, found)].Value;
        };
    }
}
