using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>A few bases that most members of a family have, with their log odds in bits.</summary>
internal sealed class Motif
{
    private const double ShareOfCapital = 0.97;
    private const double ShareOfSmallLetter = 0.85;

    private readonly float[] scores;
    private Tuple<float[], float[]>? halves;

    /// <param name="consensus">IUPAC letters: a capital for nearly all members, and a small one for most.</param>
    /// <param name="gc">That of the background.</param>
    public Motif(string consensus, double gc) =>
        scores =
        [
            .. from letter in consensus
            from code in Enumerable.Range(0, Dna.Size)
            select letter == 'n' ? 0 : (float)Math.Log2(ShareOf(letter, code) / ChanceOf(code, gc)),
        ];

    public int Length => scores.Length / Dna.Size;

    public static double ChanceOf(int code, double gc) => (Dna.IsCytosineOrGuanine(code) ? gc : 1 - gc) / 2;

    public float At(byte[] codes, int start)
    {
        var score = 0f;
        for (var i = 0; i < Length; i++)
        {
            score += scores[(i * Dna.Size) + codes[start + i]];
        }

        return score;
    }

    /// <summary>
    /// The starts where a motif of up to ten bases has some score, by a table for each of its halves.
    /// </summary>
    public List<int> PlacesIn(byte[] codes, float least)
    {
        const int Half = 5;
        const int Mask = (1 << (Half * Dna.CodeBits)) - 1;
        var (heads, tails) = halves ??= new(TableOf(0, Length - Half), TableOf(Length - Half, Half));
        var (places, word) = (new List<int>(), 0);
        for (var i = 0; i < codes.Length; i++)
        {
            word = (word << Dna.CodeBits) | codes[i];
            if (heads[(word >> (Half * Dna.CodeBits)) & Mask] + tails[word & Mask] >= least && i >= Length - 1)
            {
                places.Add(i + 1 - Length);
            }
        }

        return places;

        float[] TableOf(int first, int count) =>
            [
                .. Enumerable
                    .Range(0, Mask + 1)
                    .Select(own =>
                        Enumerable
                            .Range(0, count)
                            .Sum(i =>
                                scores[
                                    ((first + count - 1 - i) * Dna.Size) + ((own >> (i * Dna.CodeBits)) & Dna.CodeMask)
                                ]
                            )
                    ),
            ];
    }

    private static double ShareOf(char letter, int code)
    {
        var bases = char.ToUpperInvariant(letter) switch
        {
            'R' => "AG",
            'Y' => "CT",
            'M' => "AC",
            var own => $"{own}",
        };
        var share = char.IsUpper(letter) ? ShareOfCapital : ShareOfSmallLetter;
        return bases.Contains((char)Dna.LetterOf(code), StringComparison.Ordinal)
            ? share / bases.Length
            : (1 - share) / (Dna.Size - bases.Length);
    }
}
