using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>The composition of some contigs, as the chance of each base after the three before it.</summary>
internal sealed class MarkovChain
{
    private const int K = 4;
    private const int Words = 1 << (K * Dna.CodeBits);

    private readonly double[] logChances = new double[Words];

    /// <param name="counts">Those of the contigs, by <see cref="CountsIn"/>.</param>
    public MarkovChain(IEnumerable<int[]> counts)
    {
        double[] sums = [.. Enumerable.Repeat(1.0, Words)];
        foreach (var own in counts)
        {
            for (var word = 0; word < Words; word++)
            {
                sums[word] += own[word];
            }
        }

        foreach (var (context, next) in sums.Chunk(Dna.Size).Index())
        {
            Array.ConvertAll(next, count => Math.Log(count / next.Sum())).CopyTo(logChances, context * Dna.Size);
        }
    }

    /// <summary>The words of four bases, on both strands.</summary>
    public static int[] CountsIn(ReadOnlySpan<byte> letters)
    {
        var (counts, word) = (new int[Words], 0);
        for (var i = 0; i < letters.Length; i++)
        {
            word = ((word << Dna.CodeBits) | Dna.CodeOf(letters[i])) & (Words - 1);
            counts[word] += i >= K - 1 ? 1 : 0;
        }

        return [.. counts.Select((count, own) => count + counts[Dna.ReverseComplement((ulong)own, K)])];
    }

    /// <summary>For each base of a contig.</summary>
    public double LogLikelihood(int[] counts)
    {
        var (sum, words) = (0.0, 0.0);
        for (var word = 0; word < Words; word++)
        {
            (sum, words) = (sum + (counts[word] * logChances[word]), words + counts[word]);
        }

        return sum / words;
    }
}
