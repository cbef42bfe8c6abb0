using System.IO.Hashing;
using System.Text;
using Bwtbin.Index.Input;

namespace Bwtbin.Index.Reads;

/// <summary>Refuses reads that are paired by their order, but are not mates.</summary>
/// <param name="first">The reader of the first mates.</param>
/// <param name="second">That of the second, which may be the same.</param>
/// <param name="namesMustMatch">Otherwise names count only where they show that a read's mate lies elsewhere.</param>
internal sealed class PairCheck(SequenceReader first, SequenceReader second, bool namesMustMatch)
{
    // After an orphan every pair is wrong, so the first few wrong pairs hold a read whose mate is still to come.
    private const int RememberedNames = 1 << 12;

    // No library starts with this many pairs whose mates have the same header and the same bases.
    private const int CopiedPairs = 100;

    private readonly HashSet<(UInt128 Stem, bool IsFirstMate)> unmatched = [];
    private long pairs;
    private long copies;

    public void CheckNames(ReadOnlySpan<byte> firstHeader, ReadOnlySpan<byte> secondHeader)
    {
        pairs++;
        if (
            MateNames.AreMates(firstHeader, secondHeader)
            || !(namesMustMatch || HasMateElsewhere(firstHeader, true) || HasMateElsewhere(secondHeader, false))
        )
        {
            return;
        }

        var advice =
            namesMustMatch ? "Put them back in step, or add --any-mate-names if they are."
            : first == second ? "One has its mate in another pair. Leave out --any-mate-names, and orphans stay single."
            : "One has its mate in another pair, so --any-mate-names would pair strangers. Put them back in step.";
        throw new InvalidInputException(
            $"mates are out of step at pair {pairs:N0}: '{NameOf(firstHeader)}' in {first.Name} and "
                + $"'{NameOf(secondHeader)}' in {second.Name}. {advice}"
        );
    }

    /// <summary>Checks the current reads of two files.</summary>
    public void CheckCurrent()
    {
        CheckNames(first.Header, second.Header);
        if (
            copies + 1 == pairs
            && first.Header.SequenceEqual(second.Header)
            && first.Letters.SequenceEqual(second.Letters)
        )
        {
            copies++;
        }

        if (copies == CopiedPairs)
        {
            throw SameReads(first.Name, second.Name);
        }
    }

    public static InvalidInputException SameReads(string first, string second) =>
        new($"{first} and {second} are the same reads, and so are no mates. Name the file of the second mates.");

    private static string NameOf(ReadOnlySpan<byte> header) => Encoding.UTF8.GetString(Header.NameOf(header));

    private bool HasMateElsewhere(ReadOnlySpan<byte> header, bool isFirstMate)
    {
        var stem = XxHash128.HashToUInt128(MateNames.StemOf(header));
        if (unmatched.Count < RememberedNames)
        {
            unmatched.Add((stem, isFirstMate));
        }

        return unmatched.Contains((stem, !isFirstMate));
    }
}
