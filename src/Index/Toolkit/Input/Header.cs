using System.Buffers;

namespace Bwtbin.Index.Input;

/// <summary>The parts of a header line.</summary>
internal static class Header
{
    private static readonly SearchValues<byte> WhiteSpace = SearchValues.Create(" \t\n\v\f\r"u8);

    /// <summary>The header up to its first white space.</summary>
    public static ReadOnlySpan<byte> NameOf(ReadOnlySpan<byte> header)
    {
        var end = header.IndexOfAny(WhiteSpace);
        return end >= 0 ? header[..end] : header;
    }

    /// <summary>A name without the /1 or /2 that tells mates apart.</summary>
    public static ReadOnlySpan<byte> PairNameOf(ReadOnlySpan<byte> name) =>
        name is [.. var stem, (byte)'/', (byte)'1' or (byte)'2'] ? stem : name;
}
