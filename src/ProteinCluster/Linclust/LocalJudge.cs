using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Steps 3 and 4 of Linclust: the Hamming distance, the ungapped score, and the gapped local alignment.
/// </summary>
internal sealed class LocalJudge(Level level, double maxEvalue) : IJudge
{
    // With this few mismatches from end to end of a diagonal, gaps have nothing to add.
    private const double HammingIdentity = 0.95;
    private const int FirstReach = 16;
    private const int Widening = 8;

    // A path this close to its band's edge may have been held back by it.
    private const int EdgeMargin = 4;

    // An alignment that leaves this much of both sequences over may go on beyond a gap that is longer than the band.
    private const int LooseEnd = 12;

    // More alignment seldom lifts the identity by more than this.
    private const double IdentityWithinReach = 0.04;

    // A shorter stretch than both of these is a motif or chance, and no start of an alignment.
    private const int TellingPairs = 100;
    private const double TellingShare = 0.15;
    private const int GiantBaseK = 12;
    private const int GiantProteinK = 6;

    private readonly Scoring scoring = ScoringOf(level);
    private readonly Aligner aligner = new(ScoringOf(level));
    private readonly Significance significance = new(ScoringOf(level), level.Database.TotalLength);
    private readonly WordSet words = new(level.Database.Residues.HasStrands);
    private readonly AnchorFinder anchors = new(
        level.Database.Residues,
        level.Database.Residues.HasStrands ? GiantBaseK : GiantProteinK
    );
    private (int Sequence, bool IsReversed) loaded = (-1, false);

    public double DiagonalIdentity(KmerMatch match) =>
        DiagonalOf(match) is var diagonal
            ? (double)(diagonal.Length - diagonal.Mismatches()) / aligner.Query.Length
            : 0;

    public double DiagonalScore(KmerMatch match, double enough) =>
        (double)DiagonalOf(match).BestScore(scoring, enough * aligner.Query.Length) / aligner.Query.Length;

    public double SharedWords(int member, int other, Overlay overlay) =>
        (double)words.CountShared(Load(member, overlay.IsReversed), level.Database[other]) / aligner.Query.Length;

    /// <summary>
    /// Whether lengths alone allow a pair:
    /// every residue of the representative beyond the member's length costs a gap column.
    /// </summary>
    public bool CanFit(int member, int representative) =>
        level.MinIdentity == 0
        || (
            level.Database.LengthOf(member) is var length
            && level.Covers(
                length,
                member,
                int.CreateSaturating(Math.Ceiling(length / level.MinIdentity)),
                representative
            )
        );

    public Membership? Test(int member, int representative, Overlay guess)
    {
        if (!CanFit(member, representative))
        {
            return null;
        }

        var query = Load(member, guess.IsReversed);
        var target = level.Database[representative];
        var length = query.Length;
        if (level.AsFragment(member, query, representative, guess) is { } fragment)
        {
            return fragment;
        }

        var diagonal = new Ungapped(query, target, guess.Diagonal(length));
        if (
            diagonal.Mismatches() <= (1 - HammingIdentity) * diagonal.Length
            && diagonal.BestStretch(scoring) is var stretch
            && !HasLooseEnd(stretch, length, target.Length, 1)
            && Accept(stretch, member, representative, guess) is { } ungapped
        )
        {
            return ungapped;
        }

        return Accept(Align(target, guess.Diagonal(length)), member, representative, guess);
    }

    private static Scoring ScoringOf(Level level) =>
        level.Database.Residues.HasStrands ? Scoring.Nucleotides : Scoring.Blosum62;

    private static bool HasLooseEnd(PairAlignment alignment, int query, int target, int least) =>
        Math.Max(
            Math.Min(alignment.QueryStart, alignment.TargetStart),
            Math.Min(query - alignment.QueryEnd, target - alignment.TargetEnd)
        ) >= least;

    private Ungapped DiagonalOf(KmerMatch match) =>
        new(
            Load(match.Member, match.Overlay.IsReversed),
            level.Database[match.Centre],
            match.Overlay.Diagonal(aligner.Query.Length)
        );

    private byte[] Load(int member, bool isReversed)
    {
        if (loaded != (member, isReversed))
        {
            loaded = (member, isReversed);
            aligner.Query = level.Database.Strand(member, isReversed);
        }

        return aligner.Query;
    }

    /// <summary>Aligns around a diagonal, and widens the band for as long as that could change the verdict.</summary>
    private PairAlignment Align(ReadOnlySpan<byte> target, int diagonal)
    {
        var length = aligner.Query.Length;
        var band = Band.Around(diagonal, FirstReach);
        var whole = Band.Whole(length, target.Length);
        for (int reach = FirstReach, score = 0; ; reach *= Widening)
        {
            var alignment = aligner.Local(target, band);
            var isCramped =
                !band.Contains(alignment.Path.Widened(EdgeMargin))
                || HasLooseEnd(alignment, length, target.Length, LooseEnd);
            var isPromising =
                alignment.Score > score
                && alignment.Columns.Pairs >= Math.Min(TellingPairs, TellingShare * length)
                && alignment.Columns.Matches
                    >= (level.MinIdentity - IdentityWithinReach)
                        * (alignment.Columns.Pairs + alignment.Columns.GapColumns);

            // Where sequences end together, one long gap leads to the diagonal of their starts or of their ends.
            var wider = band.Union(new Band(Math.Min(0, target.Length - length), Math.Max(0, target.Length - length)))
                .Widened(Widening * reach / 2);
            if (!isCramped || !isPromising || band.Contains(whole))
            {
                return alignment;
            }

            if (Math.Min(length, (long)wider.High - wider.Low) * target.Length > Aligner.MostCells)
            {
                // Giant sequences cannot afford so wide a band, but their exact matches show the way across a long gap.
                anchors.Use(aligner.Query);
                return aligner.Through(anchors.Find(target), target) is var anchored && anchored.Score > alignment.Score
                    ? anchored
                    : alignment;
            }

            band = wider;
            score = alignment.Score;
        }
    }

    private Membership? Accept(PairAlignment alignment, int member, int representative, Overlay guess)
    {
        var query = aligner.Query;
        var columns = alignment.Columns.Pairs + alignment.Columns.GapColumns;
        return
            level.IsIdentical(alignment.Columns.Matches, columns)
            && level.Covers(alignment.QuerySpan, member, alignment.TargetSpan, representative)
            && significance.Evalue(
                alignment.Score,
                alignment.Columns.Pairs,
                query.AsSpan(alignment.QueryStart..alignment.QueryEnd),
                level.Database[representative][alignment.TargetStart..alignment.TargetEnd],
                query.Length
            ) <= maxEvalue
            ? new Membership(
                representative,
                (float)alignment.Columns.Matches / columns,
                Overlay.Of((alignment.Path.Low + alignment.Path.High) / 2, guess.IsReversed, query.Length)
            )
            : null;
    }
}
