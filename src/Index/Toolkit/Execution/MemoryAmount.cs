namespace Bwtbin.Index.Execution;

/// <summary>The memory that a job needs.</summary>
/// <param name="Full">The bytes with which its input stays resident and two threads run.</param>
/// <param name="Least">The bytes with which it runs at all.</param>
public readonly record struct MemoryAmount(long Full, long Least)
{
    // A smaller saving is not worth a word.
    private const double MaxFractionWorthNaming = 0.85;

    /// <summary>The full amount, rounded up to units of 1,024² bytes.</summary>
    public long Mebibytes => MebibytesOf(Full);

    /// <summary>How much of the least amount only the worst input takes. A cap that lacks no more is tried.</summary>
    internal long Reserve { get; init; }

    /// <summary>The amount for a job that has several stages.</summary>
    internal static MemoryAmount Largest(params MemoryAmount[] stages) =>
        new(stages.Max(stage => stage.Full), stages.Max(stage => stage.Least))
        {
            Reserve = stages.Max(stage => stage.Least) - stages.Max(stage => stage.Least - stage.Reserve),
        };

    /// <summary>Refuses the job unless it can run within a run's memory.</summary>
    /// <exception cref="NotEnoughMemoryException">It cannot.</exception>
    public void Require(RunContext run)
    {
        var budget = run.Memory;
        if (Least - Reserve <= budget.Cap)
        {
            return;
        }

        var remedy = budget.Cap == MemoryBudget.OfMachine
            ? $"but this machine or container allows {budget.Cap / MemoryNeed.Mebibyte}M. "
                + "Use a larger one, split the input, or try anyway with --max-memory."
            : "which is more than --max-memory allows. Raise it, or split the input.";
        var slowly = Least < MaxFractionWorthNaming * Full ? $" With {TextOf(Least)} it would run, but slowly." : "";
        throw new NotEnoughMemoryException($"this job needs {TextOf(Full)} of memory, {remedy}{slowly}", this);
    }

    private static long MebibytesOf(long bytes) => (bytes + MemoryNeed.Mebibyte - 1) / MemoryNeed.Mebibyte;

    private static string TextOf(long bytes) => $"{MebibytesOf(bytes)}M";
}
