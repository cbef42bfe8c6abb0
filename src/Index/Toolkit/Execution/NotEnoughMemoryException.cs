namespace Bwtbin.Index.Execution;

/// <summary>The refusal, before it starts, of a job that cannot fit in the memory allowed.</summary>
public sealed class NotEnoughMemoryException : InvalidInputException
{
    internal NotEnoughMemoryException(string message, MemoryAmount need)
        : base(message) => Need = need;

    /// <summary>What the job needs.</summary>
    public MemoryAmount Need { get; }
}
