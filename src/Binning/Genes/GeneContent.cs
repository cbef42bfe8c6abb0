using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// How much of a genome its genes explain. Markers see one part in fifty of it, and this sees the rest.
/// </summary>
/// <param name="Length">Its bases, without gaps.</param>
/// <param name="Gc">The fraction of C and G among those that are known.</param>
/// <param name="Coding">The fraction that lies in the genes of proteins.</param>
/// <param name="Foreign">The bases in stretches that have hardly any genes, if those are unlike the rest.</param>
internal readonly record struct GeneContent(long Length, double Gc, double Coding, long Foreign)
{
    private const int WindowLength = 5000;
    private const int MinWindow = 1000;

    // A window is barren if genes of so many bits cover less than this of it. Any DNA has weaker ones.
    private const float MinScore = 40;
    private const double MaxCodingOfBarren = 0.3;

    // In nats for each base, given the two before it. Pseudogenes differ from their genome by a fifth of this.
    private const double MinDivergence = 0.02;
    private const int Words = Dna.Size * Dna.Size * Dna.Size;

    // Any genome may have this fraction in islands and arrays of repeats.
    private const double MaxOwnBarren = 0.04;

    public static GeneContent Of(IReadOnlyList<GaplessPiece> pieces, IReadOnlyList<List<Gene>> genes)
    {
        var (length, strong, known, coding) = (0L, 0L, 0L, 0L);
        var (barren, fertile) = (new long[Words], new long[Words]);
        foreach (var ((_, _, bases), own) in pieces.Zip(genes))
        {
            var letters = bases.Span;
            length += letters.Length;
            strong += letters.Count((byte)'C') + letters.Count((byte)'G');
            known += letters.Length - letters.Count(Dna.Unknown);
            coding += Covered(own.Where(gene => gene.Type == GeneType.Protein), letters.Length, windows: 1)[0];
            var windows = Math.Max(1, letters.Length / WindowLength);
            var sure = own.Where(gene => gene.Type != GeneType.Protein || gene.Score >= MinScore);
            foreach (var (window, covered) in Covered(sure, letters.Length, windows).Index())
            {
                var part = letters[Bound(window, letters.Length, windows)..Bound(window + 1, letters.Length, windows)];
                AddWords(
                    part,
                    part.Length >= MinWindow && covered < MaxCodingOfBarren * part.Length ? barren : fertile
                );
            }
        }

        var isForeign = barren.Sum() > MaxOwnBarren * fertile.Sum() && Divergence(barren, fertile) >= MinDivergence;
        return new(
            length,
            (double)strong / Math.Max(1, known),
            (double)coding / Math.Max(1, length),
            isForeign ? barren.Sum() : 0
        );
    }

    private static int Bound(int window, int length, int windows) => (int)((long)length * window / windows);

    /// <summary>By window, its bases that lie in some genes, which go from left to right.</summary>
    private static int[] Covered(IEnumerable<Gene> genes, int length, int windows)
    {
        var (covered, reached, window) = (new int[windows], 0, 0);
        foreach (var gene in genes)
        {
            for (reached = Math.Max(reached, gene.Start); reached < gene.End;)
            {
                var end = Math.Min(gene.End, Bound(window + 1, length, windows));
                covered[window] += Math.Max(0, end - reached);
                (reached, window) = (Math.Max(reached, end), end < gene.End ? window + 1 : window);
            }
        }

        return covered;
    }

    private static void AddWords(ReadOnlySpan<byte> letters, long[] counts)
    {
        var word = 0;
        foreach (var letter in letters)
        {
            word = ((word << Dna.CodeBits) | Dna.CodeOf(letter)) & (Words - 1);
            counts[word]++;
        }
    }

    private static double Divergence(long[] one, long[] other)
    {
        return Enumerable.Range(0, Words).Sum(word => one[word] * Math.Log(ChanceOf(word, one) / ChanceOf(word, other)))
            / one.Sum();

        static double ChanceOf(int word, long[] counts) =>
            (counts[word] + 1.0) / (counts.Skip(word & ~Dna.CodeMask).Take(Dna.Size).Sum() + Dna.Size);
    }
}
