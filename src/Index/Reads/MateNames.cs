namespace Bwtbin.Index.Reads;

/// <summary>Tells mates by their names.</summary>
internal static class MateNames
{
    /// <summary>
    /// Whether two headers have one name, as in Casava's style, or names that differ only in a mark such as /1 and /2,
    /// _R1 and _R2, or .f and .r.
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

        var stem = first[..place].EndsWith("R"u8) ? first[..(place - 1)] : first[..place];
        return first[(place + 1)..].SequenceEqual(second[(place + 1)..])
            && (char.ToLowerInvariant((char)first[place]), char.ToLowerInvariant((char)second[place]))
                is
                    ('1', '2' or '3')
                    or
                    ('2', '1')
                    or
                    ('f', 'r')
                    or
                    ('a', 'b')
            && stem is [.., var before]
            && !char.IsAsciiLetterOrDigit((char)before)
            && (place + 1 == first.Length || !char.IsAsciiLetterOrDigit((char)first[place + 1]));
    }
}
