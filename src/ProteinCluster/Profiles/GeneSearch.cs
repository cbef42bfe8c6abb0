using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Profiles;

/// <summary>A profile's hit in DNA. Its bases count along the strand that it lies on.</summary>
/// <param name="Profile">The profile's number.</param>
/// <param name="IsReverse">Whether it lies on the other strand.</param>
/// <param name="Start">Its first base.</param>
/// <param name="End">The base after its last.</param>
/// <param name="FirstColumn">The first column that is aligned.</param>
/// <param name="EndColumn">The column after the last.</param>
/// <param name="Score">In half bits.</param>
internal readonly record struct GeneHit(
    int Profile,
    bool IsReverse,
    int Start,
    int End,
    int FirstColumn,
    int EndColumn,
    int Score
)
{
    /// <summary>Whether it runs through several frames, as a pseudogene does, or a gene in a noisy consensus.</summary>
    public bool HasFrameshift { get; init; }
}

/// <summary>
/// Finds profiles in the six frames of DNA, so it needs no gene finder. The pieces that frameshifts or long indels make
/// of a gene are chained into one hit. Each thread needs its own.
/// </summary>
internal sealed class GeneSearch(WordIndex index)
{
    // Two pieces of a gene may have this many more bases between them than the profile has, as an intein gives.
    private const int MaxInsertion = 2000;

    // An alignment may run on a little past a frameshift.
    private const int MaxSharedColumns = 20;

    // In half bits: about what a piece scores by chance.
    private const int ChainCost = 30;

    private readonly ProfileSearch search = new(index);

    public List<GeneHit> Find(ReadOnlySpan<byte> letters, GeneticCode code = GeneticCode.Mycoplasma)
    {
        var pieces = new List<GeneHit>();
        for (var frame = 0; frame < 2 * Translation.CodonLength; frame++)
        {
            var (strand, offset) = Math.DivRem(frame, Translation.CodonLength);
            foreach (var (profile, found) in search.Find(Translation.Of(letters, offset, strand > 0, code)))
            {
                var (start, end) = (BaseOf(found.TargetStart), BaseOf(found.TargetEnd));
                pieces.Add(new GeneHit(profile, strand > 0, start, end, found.QueryStart, found.QueryEnd, found.Score));
            }

            int BaseOf(int residue) => offset + (Translation.CodonLength * residue);
        }

        var genes = new List<GeneHit>();
        foreach (var piece in pieces.OrderBy(piece => (piece.Profile, piece.IsReverse, piece.Start)))
        {
            if (genes is [.., var last] && Continues(last, piece))
            {
                genes[^1] = last with
                {
                    End = piece.End,
                    EndColumn = piece.EndColumn,
                    Score = last.Score + piece.Score - ChainCost,
                    HasFrameshift = last.HasFrameshift || (piece.Start - last.End) % Translation.CodonLength != 0,
                };
            }
            else if (genes is [.., var rival] && AreOnOneStrand(rival, piece) && piece.Start < rival.End)
            {
                genes[^1] = piece.Score > rival.Score ? piece : rival;
            }
            else
            {
                genes.Add(piece);
            }
        }

        return genes;
    }

    private static bool AreOnOneStrand(GeneHit one, GeneHit other) =>
        (one.Profile, one.IsReverse) == (other.Profile, other.IsReverse);

    private static bool Continues(GeneHit gene, GeneHit piece) =>
        AreOnOneStrand(gene, piece)
        && piece.End > gene.End
        && piece.EndColumn > gene.EndColumn
        && piece.FirstColumn >= gene.EndColumn - MaxSharedColumns
        && piece.Start - gene.End <= MaxInsertion + (Translation.CodonLength * (piece.FirstColumn - gene.EndColumn));
}
