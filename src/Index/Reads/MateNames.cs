using Bwtbin.Index.Input;

namespace Bwtbin.Index.Reads;

/// <summary>Tells mates by their names.</summary>
internal static class MateNames
{
    /// <summary>
    /// Whether two headers have one name, as in Casava's style, or names that differ only in a mark such as /1 and /2,
    /// _R1 and _R2, or .f and .r. The mark may come twice, as KneadData leaves it.
    /// </summary>
    public static bool AreMates(ReadOnlySpan<byte> firstHeader, ReadOnlySpan<byte> secondHeader)
    {
        var first = Header.NameOf(firstHeader);
        var second = Header.NameOf(secondHeader);
        var place = first.CommonPrefixLength(second);
        if (first.Length != second.Length || place == first.Length)
        {
            return first.Length == second.Length;
        }

        var again = place + 1 + first[(place + 1)..].CommonPrefixLength(second[(place + 1)..]);
        return IsMark(first, second, place)
            && (
                again == first.Length
                || (
                    (first[again], second[again]) == (first[place], second[place])
                    && IsMark(first, second, again)
                    && first[(again + 1)..].SequenceEqual(second[(again + 1)..])
                )
            );
    }

    /// <summary>The name without a last mark such as /1 or .2, so that most mates have the same.</summary>
    public static ReadOnlySpan<byte> StemOf(ReadOnlySpan<byte> header) =>
        Header.NameOf(header) is [.. var stem, var before, (byte)'1' or (byte)'2'] && !IsInWord(before)
            ? stem
            : Header.NameOf(header);

    private static bool IsMark(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, int place)
    {
        var marks = (char.ToLowerInvariant((char)first[place]), char.ToLowerInvariant((char)second[place]));
        var stem = first[..place].EndsWith("R"u8) ? first[..(place - 1)] : first[..place];
        return marks is ('1', '2' or '3') or ('2', '1') or ('f', 'r') or ('a', 'b')
            && stem is [.., var before]
            && !IsInWord(before)
            && (place + 1 == first.Length || !IsInWord(first[place + 1]));
    }

    private static bool IsInWord(byte letter) => char.IsAsciiLetterOrDigit((char)letter);
}
