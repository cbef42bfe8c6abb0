using Bwtbin.Index.Sequences;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>
/// Reads DNA as protein. Stops, and codons with an unknown base, are X. Where the genetic code is not known, TGA is
/// read as tryptophan: it is that in Mycoplasma, and where it is a stop, an alignment ends there anyway.
/// </summary>
internal static class Translation
{
    public const int CodonLength = 3;

    // By codon, from AAA, AAC and AAG on.
    private const string Codons = "KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVVXYXYSSSS?CWCLFLF";

    private static readonly byte[] Standard = TableWith(tga: 'X');
    private static readonly byte[] OfMycoplasma = TableWith(tga: 'W');
    private static readonly byte[] OfGracilibacteria = TableWith(tga: 'G');

    // A letter that is no base puts any codon beyond the code.
    private static readonly byte[] BaseCodes =
    [
        .. Enumerable
            .Range(0, byte.MaxValue + 1)
            .Select(letter => (byte)(Dna.Bases.Contains((byte)letter) ? Dna.CodeOf((byte)letter) : Codons.Length)),
    ];

    /// <summary>The residues of the whole codons of some letters, or of their reverse complement.</summary>
    /// <param name="letters">The DNA.</param>
    /// <param name="frame">The bases to skip at the start of the strand that is read.</param>
    /// <param name="isReverse">Whether that is the other strand.</param>
    /// <param name="code">The genetic code.</param>
    public static byte[] Of(
        ReadOnlySpan<byte> letters,
        int frame,
        bool isReverse,
        GeneticCode code = GeneticCode.Mycoplasma
    )
    {
        var table = code switch
        {
            GeneticCode.Mycoplasma => OfMycoplasma,
            GeneticCode.Gracilibacteria => OfGracilibacteria,
            _ => Standard,
        };
        var residues = new byte[Math.Max(0, letters.Length - frame) / CodonLength];
        var (at, step, complement) = isReverse ? (letters.Length - 1 - frame, -1, table.Length - 1) : (frame, 1, 0);
        for (var i = 0; i < residues.Length; i++, at += CodonLength * step)
        {
            var codon =
                (BaseCodes[letters[at]] << (2 * Dna.CodeBits))
                | (BaseCodes[letters[at + step]] << Dna.CodeBits)
                | BaseCodes[letters[at + (2 * step)]];
            residues[i] = codon < table.Length ? table[codon ^ complement] : Residues.CodeOf('X');
        }

        return residues;
    }

    /// <summary>How many codons of a gene are TGA, and how many are TAA or TAG.</summary>
    /// <param name="gene">Its whole codons, on either strand.</param>
    /// <param name="isReverse">Whether it is read from the other.</param>
    public static (int Tga, int Others) StopsIn(ReadOnlySpan<byte> gene, bool isReverse)
    {
        var (tga, others) = (0, 0);
        for (; gene.Length >= CodonLength; gene = gene[CodonLength..])
        {
            var codon =
                (BaseCodes[gene[0]] << (2 * Dna.CodeBits)) | (BaseCodes[gene[1]] << Dna.CodeBits) | BaseCodes[gene[2]];
            var residue =
                codon >= Codons.Length
                    ? default
                    : Codons[isReverse ? (int)Dna.ReverseComplement((ulong)codon, CodonLength) : codon];
            (tga, others) = (tga + (residue == '?' ? 1 : 0), others + (residue == 'X' ? 1 : 0));
        }

        return (tga, others);
    }

    private static byte[] TableWith(char tga) => [.. Codons.Replace('?', tga).Select(Residues.CodeOf)];
}
