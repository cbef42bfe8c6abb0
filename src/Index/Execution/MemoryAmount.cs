namespace Bwtbin.Index.Execution;

/// <summary>What a job needs, as users are told.</summary>
/// <param name="Full">The bytes with which its input stays resident and two threads run.</param>
/// <param name="Least">The bytes with which it runs at all.</param>
internal readonly record struct MemoryAmount(long Full, long Least)
{
    // A smaller saving is not worth a word.
    private const double WorthTelling = 0.85;

    public string Text => TextOf(Full);

    public long Mebibytes => MebibytesOf(Full);

    /// <summary>The amount for a job that has several stages.</summary>
    public static MemoryAmount Largest(params MemoryAmount[] stages) =>
        new(stages.Max(stage => stage.Full), stages.Max(stage => stage.Least));

    /// <exception cref="InvalidInputException">The job cannot fit.</exception>
    public void Require(MemoryBudget budget)
    {
        if (Least <= budget.Cap)
        {
            return;
        }

        var remedy = budget.IsOfMachine
            ? $"but this machine or container allows {budget.Cap / MemoryNeed.Mebibyte}M. "
                + "Use a larger one, split the input, or try anyway with --max-memory."
            : "which is more than --max-memory allows. Raise it, or split the input.";
        var slowly = Least < WorthTelling * Full ? $" With {TextOf(Least)} it would run, but slowly." : "";
        throw new InvalidInputException($"this job needs {Text} of memory, {remedy}{slowly}");
    }

    private static long MebibytesOf(long bytes) => (bytes + MemoryNeed.Mebibyte - 1) / MemoryNeed.Mebibyte;

    private static string TextOf(long bytes) => $"{MebibytesOf(bytes)}M";
}
