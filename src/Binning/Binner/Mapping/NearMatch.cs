namespace Bwtbin.Binning.Mapping;

/// <summary>A short exact match near where it is expected, from which an alignment can start.</summary>
internal static class NearMatch
{
    /// <summary>Within some hundred bases, so many match by chance about once in 100,000 times.</summary>
    public const int Length = 12;

    /// <summary>
    /// Where a word starts in a text, as near to a position as it does; or null if not within a distance.
    /// </summary>
    public static int? Nearest(ReadOnlySpan<byte> word, ReadOnlySpan<byte> text, int expected, int distance)
    {
        var from = Math.Clamp(expected - distance, 0, text.Length);
        text = text[..Math.Clamp(expected + distance + word.Length, from, text.Length)];
        int? nearest = null;
        for (int skipped; (skipped = text[from..].IndexOf(word)) >= 0; from++)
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
