using System.Globalization;
using System.Text;
using Bwtbin.Index;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>The number of reads that an amplicon stands for, as USEARCH and VSEARCH write it: "name;size=12".</summary>
public static class Abundance
{
    private static ReadOnlySpan<byte> Mark => ";size="u8;

    /// <summary>The size in a header, or 1 if it has none.</summary>
    public static long Of(ReadOnlySpan<byte> header)
    {
        var annotation = header[Find(header)];
        return annotation.IsEmpty ? 1
            : long.TryParse(annotation[Mark.Length..], NumberStyles.None, CultureInfo.InvariantCulture, out var size)
            && size is > 0 and <= uint.MaxValue
                ? size
            : throw new InvalidInputException(
                $"the size in '{Encoding.UTF8.GetString(header)}' is not a whole number from 1 to {uint.MaxValue:N0}."
            );
    }

    /// <summary>A header with another size, or with one after its first word if it had none.</summary>
    public static byte[] With(ReadOnlySpan<byte> header, long size)
    {
        var old = Find(header);
        return
        [
            .. header[..old.Start].TrimEnd((byte)';'),
            .. Mark,
            .. Encoding.ASCII.GetBytes($"{size}"),
            .. header[old.End..],
        ];
    }

    /// <summary>Where the annotation is, or would go.</summary>
    private static Range Find(ReadOnlySpan<byte> header)
    {
        var start = header.IndexOf(Mark);
        if (start < 0)
        {
            var wordEnd = header.Length - header.TrimStart(" \t"u8).Length + SequenceIds.FirstWord(header).Length;
            return wordEnd..wordEnd;
        }

        var length = header[(start + 1)..].IndexOfAny("; \t"u8);
        return start..(length < 0 ? header.Length : start + 1 + length);
    }
}
