using Bwtbin.Index.Sequences;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>
/// Reads DNA as protein. TGA is tryptophan, as it is in Mycoplasma and some other cells; where it is a stop, an
/// alignment ends there anyway. The other stops, and codons with an unknown base, are X.
/// </summary>
internal static class Translation
{
    public const int CodonLength = 3;

    // By codon, from AAA, AAC and AAG on.
    private static readonly byte[] Code =
    [
        .. "KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVVXYXYSSSSWCWCLFLF".Select(Residues.CodeOf),
    ];

    // A letter that is no base puts any codon beyond the code.
    private static readonly byte[] BaseCodes =
    [
        .. Enumerable
            .Range(0, byte.MaxValue + 1)
            .Select(letter => (byte)(Dna.Bases.Contains((byte)letter) ? Dna.CodeOf((byte)letter) : Code.Length)),
    ];

    /// <summary>The residues of the whole codons of some letters, or of their reverse complement.</summary>
    /// <param name="letters">The DNA.</param>
    /// <param name="frame">The bases to skip at the start of the strand that is read.</param>
    /// <param name="isReverse">Whether that is the other strand.</param>
    public static byte[] Of(ReadOnlySpan<byte> letters, int frame, bool isReverse)
    {
        var residues = new byte[Math.Max(0, letters.Length - frame) / CodonLength];
        var (at, step, complement) = isReverse ? (letters.Length - 1 - frame, -1, Code.Length - 1) : (frame, 1, 0);
        for (var i = 0; i < residues.Length; i++, at += CodonLength * step)
        {
            var codon =
                (BaseCodes[letters[at]] << (2 * Dna.CodeBits))
                | (BaseCodes[letters[at + step]] << Dna.CodeBits)
                | BaseCodes[letters[at + (2 * step)]];
            residues[i] = codon < Code.Length ? Code[codon ^ complement] : Residues.CodeOf('X');
        }

        return residues;
    }
}
