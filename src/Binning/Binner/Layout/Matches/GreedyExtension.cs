using System.Numerics;
using System.Runtime.CompilerServices;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// A greedy X-drop extension of an anchor in one direction. At each difference it takes the mismatch or short indel
/// after which the two reads agree longest, so it costs a few word comparisons for each difference.
/// </summary>
/// <param name="First">The bases aligned in one read.</param>
/// <param name="Second">Those in the other.</param>
/// <param name="Differences">The mismatches and indels among them.</param>
internal readonly record struct GreedyExtension(int First, int Second, int Differences)
{
    /// <summary>
    /// Noisy reads have an anchor at every few errors, so no extension needs to go further than this.
    /// </summary>
    public const int MaxDifferences = 14;

    // A match scores 1, so the score falls below 80% identity.
    private const int DifferencePenalty = 4;
    private const int MaxDrop = 20;
    private const int LongestIndel = 3;

    // After a mismatch, this many equal bases leave no need to try an indel. An indel must gain a few over a mismatch.
    private const int ConvincingRun = 6;
    private const int IndelHandicap = 2;

    private const ulong EndOfWindow = 1UL << (PackedPieces.WindowBases * Dna.CodeBits);

    public static GreedyExtension Of(in Strand first, in Strand second)
    {
        var best = default(GreedyExtension);
        var bestScore = 0;
        for (int i = 0, j = 0, score = 0, differences = 0; ; differences++)
        {
            int run;
            do
            {
                run = EqualBases(first, i, second, j);
                (i, j, score) = (i + run, j + run, score + run);
            } while (run == PackedPieces.WindowBases);

            if (score >= bestScore)
            {
                (best, bestScore) = (new GreedyExtension(i, j, differences), score);
            }

            score -= DifferencePenalty;
            if (i >= first.Length || j >= second.Length || differences == MaxDifferences || score < bestScore - MaxDrop)
            {
                return best;
            }

            (i, j) = PastDifference(first, i, second, j);
        }
    }

    private static (int First, int Second) PastDifference(in Strand first, int i, in Strand second, int j)
    {
        var one = first.Window(i);
        var other = second.Window(j);
        var best = (i + 1, j + 1);
        var longest = EqualBases(one >> Dna.CodeBits, other >> Dna.CodeBits);
        for (var indel = 1; indel <= LongestIndel && longest < ConvincingRun; indel++)
        {
            var (firstLeft, secondLeft) = (first.Length - i, second.Length - j);
            var inserted = Math.Min(
                EqualBases(one >> (indel * Dna.CodeBits), other),
                Math.Min(firstLeft - indel, secondLeft)
            );
            var deleted = Math.Min(
                EqualBases(one, other >> (indel * Dna.CodeBits)),
                Math.Min(firstLeft, secondLeft - indel)
            );
            var run = Math.Max(inserted, deleted) - IndelHandicap - (indel - 1);
            if (run > longest)
            {
                (best, longest) = (inserted >= deleted ? (i + indel, j) : (i, j + indel), run);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EqualBases(in Strand first, int i, in Strand second, int j) =>
        Math.Min(EqualBases(first.Window(i), second.Window(j)), Math.Min(first.Length - i, second.Length - j));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int EqualBases(ulong one, ulong other) =>
        BitOperations.TrailingZeroCount((one ^ other) | EndOfWindow) / Dna.CodeBits;
}
