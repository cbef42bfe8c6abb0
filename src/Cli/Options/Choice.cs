using System.CommandLine;

namespace Bwtbin.Cli.Options;

/// <summary>An option that takes one of a few words. The first must stand for the default value of the type.</summary>
internal sealed class Choice<T> : Option<T>
{
    public Choice(string name, string description, params (string Word, T Value)[] choices)
        : base(name)
    {
        var words = Array.ConvertAll(choices, choice => choice.Word);
        Description = $"{description} [default: {words[0]}]";
        HelpName = string.Join('|', words);
        CompletionSources.Clear();
        CompletionSources.Add(words);
        CustomParser = result =>
        {
            var found = Array.FindIndex(words, word =>
                word.Equals(result.Tokens[0].Value, StringComparison.OrdinalIgnoreCase)
            );
            if (found < 0)
            {
                result.AddError($"{name} takes {string.Join(" or ", words)}, not '{result.Tokens[0].Value}'.");
            }

            return choices[Math.Max(0, found)].Value;
        };
    }
}
