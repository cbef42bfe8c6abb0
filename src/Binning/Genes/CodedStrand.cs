using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// One strand of a contig, as the codes of its bases. An unknown base is C, which is in no start or stop.
/// </summary>
internal readonly record struct CodedStrand(byte[] Codes, bool IsReverse)
{
    private static readonly byte[] CodeOfLetter =
    [
        .. Enumerable
            .Range(0, byte.MaxValue + 1)
            .Select(letter => (byte)Dna.CodeOf(Dna.Bases.Contains((byte)letter) ? (byte)letter : (byte)'C')),
    ];

    public int Length => Codes.Length;

    public static CodedStrand[] BothOf(ReadOnlySpan<byte> letters) =>
        [Of(letters.ToArray(), isReverse: false), Of(Dna.ReverseComplement(letters), isReverse: true)];

    /// <summary>The number of some letters, with the first in the highest bits.</summary>
    public static int WordOf(string letters) =>
        letters.Aggregate(0, (word, letter) => (word << Dna.CodeBits) | Dna.CodeOf((byte)letter));

    public int CodonAt(int start) =>
        (Codes[start] << (2 * Dna.CodeBits)) | (Codes[start + 1] << Dna.CodeBits) | Codes[start + 2];

    public int CountGc() =>
        Codes.AsSpan().Count((byte)Dna.CodeOf((byte)'C')) + Codes.AsSpan().Count((byte)Dna.CodeOf((byte)'G'));

    private static CodedStrand Of(byte[] letters, bool isReverse)
    {
        var table = CodeOfLetter;
        foreach (ref var letter in letters.AsSpan())
        {
            letter = table[letter];
        }

        return new CodedStrand(letters, isReverse);
    }
}
