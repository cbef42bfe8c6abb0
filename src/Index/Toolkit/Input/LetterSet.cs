using System.Buffers;

namespace Bwtbin.Index.Input;

/// <summary>The letters that sequences may hold, and what to tell the user about another.</summary>
internal sealed record LetterSet(SearchValues<byte> Letters, Func<byte, string> Complaint)
{
    /// <summary>Bases, the IUPAC ambiguity codes, and the masks and gaps that tools write for N.</summary>
    public static LetterSet Nucleotides { get; } =
        new(SearchValues.Create("ACGTURYSWKMBDHVNXacgturyswkmbdhvnx.-?"u8), letter =>
            char.IsAsciiLetter((char)letter) || letter == '*'
                ? "is not a nucleotide letter. If these are proteins, 'bwtbin cluster' takes them; "
                    + "reads must be DNA or RNA."
                : "is not a nucleotide letter. Remove it, or write N."
        );

    /// <summary>Every letter, the stop, and gaps.</summary>
    public static LetterSet Any { get; } =
        new(SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz*.-~?"u8), _ =>
            "is not a residue. Remove it, or write X."
        );
}
