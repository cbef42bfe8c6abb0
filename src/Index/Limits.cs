namespace Bwtbin.Index;

/// <summary>The largest input that one index holds.</summary>
internal static class Limits
{
    /// <summary>Letters in one sequence: more than the longest human chromosome.</summary>
    public const int SequenceLength = 1 << 28;

    /// <summary>Letters in a long bacterial chromosome, for which there is room where a length is not known.</summary>
    public const int BacterialGenome = 15_000_000;

    /// <summary>Bytes in one header line.</summary>
    public const int HeaderLength = 1 << 20;

    /// <summary>
    /// Reads, and also pieces of reads, so that the two strings of each have an <see cref="int"/> for a number.
    /// </summary>
    public const int Reads = 1_000_000_000;

    /// <summary>The bits that a row number takes where it shares a word with something else.</summary>
    public const int RowBits = 40;

    /// <summary>The bits of a word that hold such a row number.</summary>
    public const long RowMask = (1L << RowBits) - 1;

    /// <summary>Letters in all, so that both strands and their separators fit <see cref="RowBits"/>.</summary>
    public const long Bases = 400_000_000_000;

    /// <summary>What to do with more.</summary>
    public const string WayRound =
        "Bin the samples in groups with --group, and then use 'bwtbin compare --representatives' and 'bwtbin profile'.";

    /// <summary>A number of things that must fit one array.</summary>
    public static int CheckCount(long count, string things) =>
        count <= Array.MaxLength
            ? (int)count
            : throw new InvalidInputException(
                $"the reads give {count:N0} {things}, which is more than one run can hold. Split the study into groups."
            );

    public static void CheckPieces(long pieces)
    {
        if (pieces > Reads)
        {
            throw new InvalidInputException(
                $"one index holds at most {Reads:N0} reads, where an N starts another. {WayRound}"
            );
        }
    }
}
