using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// A protein family as a score for each amino acid in each column (Gribskov et al. 1987). Scores are log odds in half
/// bits, as BLOSUM62's are, so they go with its gap costs.
/// </summary>
internal sealed class Profile
{
    /// <summary>That of a stop, and of any other residue that is none of the twenty.</summary>
    private const sbyte UnknownScore = -4;

    private readonly sbyte[] scores;
    private readonly float[] expectedBefore;

    /// <param name="columns">The scores of <see cref="AminoAcids"/> in the first column, then in the next.</param>
    public Profile(ReadOnlySpan<sbyte> columns)
    {
        Consensus = new byte[columns.Length / AminoAcids.Length];
        scores = new sbyte[Length << Residues.CodeBits];
        scores.AsSpan().Fill(UnknownScore);
        expectedBefore = new float[Length + 1];
        for (var column = 0; column < Length; column++)
        {
            var (odds, weighted, best) = (0.0, 0.0, int.MinValue);
            for (var i = 0; i < AminoAcids.Length; i++)
            {
                var score = columns[(column * AminoAcids.Length) + i];
                scores[(column << Residues.CodeBits) + AminoAcids[i]] = score;
                (odds, weighted) = (odds + OddsOf(score), weighted + (OddsOf(score) * score));
                (Consensus[column], best) = score > best ? (AminoAcids[i], score) : (Consensus[column], best);
            }

            Ceiling += Math.Max(0, best);
            expectedBefore[column + 1] = expectedBefore[column] + (float)(weighted / odds);
        }
    }

    /// <summary>The codes of the twenty amino acids.</summary>
    public static byte[] AminoAcids { get; } = [.. "ACDEFGHIKLMNPQRSTVWY".Select(Residues.CodeOf)];

    /// <summary>The residue that scores best in each column.</summary>
    public byte[] Consensus { get; }

    public int Length => Consensus.Length;

    /// <summary>No alignment scores more.</summary>
    public int Ceiling { get; }

    public sbyte this[int column, int residue] => scores[(column << Residues.CodeBits) + residue];

    /// <summary>The profile of a family of one.</summary>
    public static Profile Of(byte[] protein) =>
        new([.. protein.SelectMany(own => AminoAcids.Select(other => (sbyte)Scoring.Blosum62[own, other]))]);

    /// <summary>Two to the power of half a score.</summary>
    public static double OddsOf(int score) => Math.ScaleB((score & 1) == 0 ? 1 : Math.Sqrt(2), score >> 1);

    /// <summary>About what a member of the family scores in some columns.</summary>
    public double ExpectedScore(int start, int end) => expectedBefore[end] - expectedBefore[start];
}
