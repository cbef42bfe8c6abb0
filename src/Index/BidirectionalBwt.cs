using Bwtbin.Index.Locating;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index;

/// <summary>
/// An FMD-index (Li 2012): the FM-index of the reads and their reverse complements. A search grows a string at either
/// end, in constant time for each base, since to extend right is to extend the reverse complement left.
/// </summary>
public sealed class BidirectionalBwt
{
    private readonly ReadIndex index;

    internal BidirectionalBwt(ReadIndex index) => this.index = index;

    /// <summary>The interval of the empty string.</summary>
    public BiInterval Root => new(0, 0, index.Summary.Rows);

    /// <summary>
    /// The interval of a string with a base put before it. Its size is 0 if that string does not occur.
    /// </summary>
    public BiInterval ExtendLeft(BiInterval interval, Nucleotide nucleotide)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)nucleotide, (uint)Nucleotide.T, nameof(nucleotide));
        if (interval.Start < 0 || interval.Size < 0 || interval.Size > index.Summary.Rows - interval.Start)
        {
            throw new ArgumentOutOfRangeException(nameof(interval), interval, "The interval lies outside this index.");
        }

        return KmerLookup.ExtendLeft(index.Tree, interval, (int)nucleotide);
    }

    /// <summary>The interval of a string with a base put after it.</summary>
    public BiInterval ExtendRight(BiInterval interval, Nucleotide nucleotide) =>
        ExtendLeft(interval.Flipped(), (Nucleotide)Dna.Complement((int)nucleotide)).Flipped();

    /// <summary>
    /// The bases that precede a string somewhere, in alphabetical order, each with the longer string's interval.
    /// </summary>
    public IEnumerable<(Nucleotide Nucleotide, BiInterval Interval)> EnumerateLeft(BiInterval interval) =>
        Enumerate(interval, ExtendLeft);

    /// <summary>
    /// The bases that follow a string somewhere, in alphabetical order, each with the longer string's interval.
    /// </summary>
    public IEnumerable<(Nucleotide Nucleotide, BiInterval Interval)> EnumerateRight(BiInterval interval) =>
        Enumerate(interval, ExtendRight);

    /// <summary>The interval of a pattern, in either case. A letter that is not a base matches nothing.</summary>
    public BiInterval Find(ReadOnlySpan<char> pattern)
    {
        var interval = Root;
        for (var i = pattern.Length - 1; i >= 0 && interval.Size > 0; i--)
        {
            var isBase = char.IsAscii(pattern[i]) && Dna.Bases.Contains((byte)pattern[i]);
            interval = isBase ? ExtendLeft(interval, (Nucleotide)Dna.CodeOf((byte)pattern[i])) : default;
        }

        return interval;
    }

    /// <summary>The positions in the reads where a pattern or its reverse complement starts.</summary>
    public long Count(ReadOnlySpan<char> pattern)
    {
        ArgumentOutOfRangeException.ThrowIfZero(pattern.Length);
        var interval = Find(pattern);

        // A pattern that is its own reverse complement is found on both strands at each position.
        return interval.Start == interval.ComplementStart ? interval.Size / 2 : interval.Size;
    }

    /// <summary>
    /// Every string up to a length that is its own reverse complement, found by growing each from its middle.
    /// </summary>
    internal IEnumerable<(int Length, BiInterval Interval)> Palindromes(int longest, CancellationToken cancellation)
    {
        var pending = new Stack<(int Length, BiInterval Interval)>([(0, Root)]);
        while (pending.TryPop(out var inner))
        {
            cancellation.ThrowIfCancellationRequested();
            for (var code = 0; code < Dna.Size && inner.Length <= longest - 2; code++)
            {
                var left = ExtendLeft(inner.Interval, (Nucleotide)code);
                if (left.Size > 0 && ExtendRight(left, (Nucleotide)Dna.Complement(code)) is { Size: > 0 } both)
                {
                    pending.Push((inner.Length + 2, both));
                    yield return (inner.Length + 2, both);
                }
            }
        }
    }

    private static IEnumerable<(Nucleotide, BiInterval)> Enumerate(
        BiInterval interval,
        Func<BiInterval, Nucleotide, BiInterval> extend
    ) =>
        Enum.GetValues<Nucleotide>()
            .Select(nucleotide => (nucleotide, Interval: extend(interval, nucleotide)))
            .Where(longer => longer.Interval.Size > 0);
}
