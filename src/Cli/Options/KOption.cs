using System.CommandLine;
using Bwtbin.Binning.Kmers;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Options;

/// <summary>-k: a length, a list of them where a command allows it, or 'auto' for the paper's estimate.</summary>
internal sealed class KOption : Option<string>
{
    private const string Auto = "auto";

    // Shorter k-mers are shared by chance in a large sample, and longer ones need more overlap
    // than short reads often have.
    private const string AutoRange = "21:63";

    public KOption(string description, bool takesList = false, int? fallback = null)
        : base("-k")
    {
        Description = $"{description} '{Auto}' estimates it from the reads, within {AutoRange} or as in {Auto}:15:101.";
        HelpName = takesList ? "K,K:K:STEP" : "K";
        Required = fallback is null;
        DefaultValueFactory = fallback is null ? null : _ => $"{fallback}";
        Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: var text }] && !IsValid(text, takesList))
            {
                result.AddError(
                    takesList
                        ? Numbers.ListError(Name, text)
                        : $"-k takes one whole number from 1 up, or '{Auto}', not '{text}'."
                );
            }
        });
    }

    /// <summary>Whether several values were asked for.</summary>
    public bool IsList(Invocation call) =>
        RangeOfAuto(call.Get(this)) is null && call.Get(this).AsSpan().ContainsAny(',', ':');

    /// <summary>The lengths, ascending.</summary>
    public IReadOnlyList<int> Values(Invocation call, ReadIndex index)
    {
        if (RangeOfAuto(call.Get(this)) is not { } range)
        {
            return Numbers.ParseList(call.Get(this))!;
        }

        var estimate = KmerLengthEstimate.Of(index, range[0], range[^1], call.Run);
        call.Note(
            estimate.HasMajority
                ? $"k = {estimate.K}: the largest from {range[0]} to {range[^1]} at which most distinct "
                    + $"k-mers occur twice ({estimate.RepeatedShare:P1} do), and so hold no error."
                : $"k = {estimate.K}: at no k from {range[0]} to {range[^1]} do most distinct k-mers occur "
                    + $"twice, and this comes closest ({estimate.RepeatedShare:P1}). "
                    + "Coverage is low, or errors are many."
        );
        return [estimate.K];
    }

    private static bool IsValid(string text, bool takesList) =>
        RangeOfAuto(text) is not null
        || (Numbers.ParseList(text) is not null && (takesList || !text.AsSpan().ContainsAny(',', ':')));

    private static IReadOnlyList<int>? RangeOfAuto(string text) =>
        text == Auto ? Numbers.ParseList(AutoRange)
        : text.StartsWith($"{Auto}:", StringComparison.Ordinal) ? Numbers.ParseList(text[(Auto.Length + 1)..])
        : null;
}
