using System.Buffers;
using System.Numerics;
using Bwtbin.Index.Kmers;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>The residues of one type of sequence. A residue's code is its letter's place in the alphabet.</summary>
internal sealed class Residues
{
    public const int Count = Alphabet.Letters;
    public const int CodeBits = 5;

    private const string AminoAcids = "ACDEFGHIKLMNPQRSTVWYUO";

    // Each ambiguity code is followed by the residues that it stands for.
    private static readonly Residues Proteins = new(
        SequenceType.Protein,
        AminoAcids + "BJZ",
        $"BDN JIL ZEQ X{AminoAcids}"
    );
    private static readonly Residues Nucleotides = new(
        SequenceType.Nucleotide,
        "ACGT",
        "RAG YCT SCG WAT KGT MAC BCGT DAGT HACT VACG NACGT XACGT"
    );
    private static readonly byte[] Complements =
    [
        .. "TVGHEFCDIJMLKNOPQYSAUBWXRZ".PadRight(ResidueTable.Size, 'X').Select(CodeOf),
    ];

    private readonly SearchValues<byte> knownCodes;
    private readonly uint[] meanings = [.. Enumerable.Range(0, Count).Select(residue => 1U << residue)];

    private Residues(SequenceType type, string knownLetters, string ambiguityCodes)
    {
        (Type, knownCodes) = (type, SearchValues.Create([.. knownLetters.Select(CodeOf)]));
        Array.ForEach(ambiguityCodes.Split(' '), code => meanings[CodeOf(code[0])] = SetOf(code[1..]));
    }

    public SequenceType Type { get; }

    public bool HasStrands => Type == SequenceType.Nucleotide;

    public static Residues Of(SequenceType type) => type == SequenceType.Protein ? Proteins : Nucleotides;

    public static byte CodeOf(char letter) => (byte)(letter - 'A');

    public static char LetterOf(int code) => (char)('A' + code);

    public static void ReverseComplement(Span<byte> codes)
    {
        codes.Reverse();
        new ResidueTable(Complements).Translate(codes);
    }

    /// <summary>Whether two residues count as identical. X, and N or another ambiguous base, matches nothing.</summary>
    public bool Match(byte first, byte second) => first == second && knownCodes.Contains(first);

    /// <summary>Whether two residues could be the same one, as R and A could.</summary>
    public bool AreCompatible(byte first, byte second) => (meanings[first] & meanings[second]) != 0;

    /// <summary>The residues at the start of two sequences that <see cref="Match"/>.</summary>
    public int MatchingPrefix(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second)
    {
        var common = first[..first.CommonPrefixLength(second)];
        var unknown = common.IndexOfAnyExcept(knownCodes);
        return unknown < 0 ? common.Length : unknown;
    }

    /// <summary>Writes the codes of some letters, without gaps or a closing stop, and returns their number.</summary>
    public int Encode(ReadOnlySpan<byte> letters, Span<byte> codes)
    {
        const int LowerCaseBit = 0x20;
        letters = letters.TrimEnd("*-.~"u8);
        var count = 0;
        var isPlain = !letters.ContainsAnyExceptInRange((byte)'A', (byte)'Z') && !letters.Contains((byte)'U');
        for (; isPlain && count + Vector<byte>.Count <= letters.Length; count += Vector<byte>.Count)
        {
            (new Vector<byte>(letters[count..]) - new Vector<byte>((byte)'A')).CopyTo(codes[count..]);
        }

        foreach (var symbol in letters[count..])
        {
            var letter = symbol is (byte)'*' or (byte)'?' ? 'X' : (char)(symbol & ~LowerCaseBit);
            codes[count] = CodeOf(HasStrands && letter == 'U' ? 'T' : letter);
            count += char.IsAsciiLetterUpper(letter) ? 1 : 0;
        }

        return count;
    }

    private static uint SetOf(string letters) => letters.Aggregate(0U, (bits, letter) => bits | (1U << CodeOf(letter)));
}
