using Bwtbin.Index.Kmers;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>The residues of one type of sequence. A residue's code is its letter's place in the alphabet.</summary>
internal sealed class Residues
{
    public const int Count = Alphabet.Letters;
    public const int CodeBits = 5;

    private static readonly Residues Proteins = new(SequenceType.Protein, "ACDEFGHIKLMNPQRSTVWYBJZUO");
    private static readonly Residues Nucleotides = new(SequenceType.Nucleotide, "ACGT");
    private static readonly byte[] Complements = [.. "TVGHEFCDIJMLKNOPQYSAUBWXRZ".Select(CodeOf)];

    private readonly uint known;

    private Residues(SequenceType type, string knownLetters) =>
        (Type, known) = (type, knownLetters.Aggregate(0U, (bits, letter) => bits | (1U << CodeOf(letter))));

    public SequenceType Type { get; }

    public bool HasStrands => Type == SequenceType.Nucleotide;

    public static Residues Of(SequenceType type) => type == SequenceType.Protein ? Proteins : Nucleotides;

    public static byte CodeOf(char letter) => (byte)(letter - 'A');

    public static char LetterOf(int code) => (char)('A' + code);

    public static void ReverseComplement(Span<byte> codes)
    {
        codes.Reverse();
        foreach (ref var code in codes)
        {
            code = Complements[code];
        }
    }

    /// <summary>Whether two residues count as identical. X, and N or another ambiguous base, matches nothing.</summary>
    public bool Match(byte first, byte second) => (first == second) & IsKnown(first);

    public bool IsKnown(byte residue) => ((known >> residue) & 1) != 0;

    /// <summary>Writes the codes of some letters, without gaps or a closing stop, and returns their number.</summary>
    public int Encode(ReadOnlySpan<byte> letters, Span<byte> codes)
    {
        const int LowerCaseBit = 0x20;
        var count = 0;
        foreach (var symbol in letters.TrimEnd("*-.~"u8))
        {
            var letter = symbol is (byte)'*' or (byte)'?' ? 'X' : (char)(symbol & ~LowerCaseBit);
            codes[count] = CodeOf(HasStrands && letter == 'U' ? 'T' : letter);
            count += char.IsAsciiLetterUpper(letter) ? 1 : 0;
        }

        return count;
    }
}
