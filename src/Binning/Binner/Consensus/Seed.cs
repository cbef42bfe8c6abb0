namespace Bwtbin.Binning.Consensus;

/// <summary>A short exact match near where it is expected, from which an alignment can start.</summary>
internal static class Seed
{
    /// <summary>Within some hundred bases, so many match by chance about once in 100,000 times.</summary>
    public const int Length = 12;

    /// <summary>
    /// Where a seed starts in a text, as near to a position as it does; or null if not within a distance.
    /// </summary>
    public static int? Nearest(ReadOnlySpan<byte> seed, ReadOnlySpan<byte> text, int expected, int distance)
    {
        var from = Math.Clamp(expected - distance, 0, text.Length);
        text = text[..Math.Clamp(expected + distance + seed.Length, from, text.Length)];
        int? nearest = null;
        for (int skipped; (skipped = text[from..].IndexOf(seed)) >= 0; from++)
        {
            from += skipped;
            nearest = expected - nearest < from - expected ? nearest : from;
            if (from >= expected)
            {
                break;
            }
        }

        return nearest;
    }
}
