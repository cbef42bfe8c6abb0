namespace Bwtbin.Binning.Matches;

/// <summary>Short and long reads. One run may hold both kinds, and each has its own rate of errors.</summary>
internal static class ReadKind
{
    /// <summary>No short-read instrument reaches this length.</summary>
    public const int LongRead = 600;

    public static bool IsLong(double length) => length >= LongRead;

    /// <summary>Whether a typical base lies in a long read.</summary>
    public static bool AreLong(int[] lengths) => IsLong(TypicalLength(lengths));

    /// <summary>The mean length of the read that a base lies in.</summary>
    public static double TypicalLength(int[] lengths) =>
        lengths.Sum(length => (double)length * length) / Math.Max(1, lengths.Sum(length => (long)length));
}
