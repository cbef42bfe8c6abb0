namespace Bwtbin.Index;

/// <summary>The rows prefixed by a string, and as many rows prefixed by its reverse complement.</summary>
/// <param name="Start">The string's first row.</param>
/// <param name="ComplementStart">Its reverse complement's first row.</param>
/// <param name="Size">Its occurrences in the reads and their reverse complements.</param>
public readonly record struct BiInterval(long Start, long ComplementStart, long Size)
{
    /// <summary>The interval of the reverse complement.</summary>
    public BiInterval Flipped() => new(ComplementStart, Start, Size);
}
