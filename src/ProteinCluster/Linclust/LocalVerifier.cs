using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Steps 3 and 4 of Linclust: the Hamming distance, the ungapped score, and the gapped local alignment.
/// A quick alignment may turn a pair away, but only the best one lets it pass.
/// </summary>
internal sealed class LocalVerifier(Level level, LinclustOptions options) : IVerifier
{
    private const int QuickReach = (ScoreMatrix<short>.Block - 1) / 2;

    // A path this close to its band's edge may have been held back by it.
    private const int EdgeMargin = 4;

    // An alignment that leaves this much of both sequences over may go on beyond a gap that is longer than the band.
    private const int LooseEnd = 12;

    // Unrelated sequences may share this fraction of their q-grams.
    private const double ChanceQGrams = 0.15;

    // Of this many k-mers that a long pair should share, less than this fraction is hardly ever found.
    private const double MinExpectedProbes = 20;
    private const double MinFractionOfProbes = 0.25;
    private const int AnchorBases = 12;
    private const int AnchorAminoAcids = 5;

    private readonly Scoring scoring = ScoringOf(level);
    private readonly Aligner aligner = new(ScoringOf(level));
    private readonly Significance significance = new(ScoringOf(level), level.Database.TotalLength);
    private readonly QGramSet words = new(level.Database.Residues.HasStrands);
    private readonly AnchorFinder[] anchors = [AnchorFinderOf(level), AnchorFinderOf(level)];
    private readonly byte[]?[] strands = new byte[]?[2];
    private (int Sequence, int Strand) loaded = (-1, 0);

    public double DiagonalIdentity(KmerMatch match)
    {
        var diagonal = DiagonalOf(match);
        return (double)(diagonal.Length - diagonal.Mismatches()) / aligner.Query.Length;
    }

    public double DiagonalScore(KmerMatch match, double enough) =>
        (double)DiagonalOf(match).BestScore(scoring, enough * aligner.Query.Length) / aligner.Query.Length;

    public double SharedQGrams(int member, int other, Diagonal diagonal) =>
        level.Database.LengthOf(member) > QGramSet.MaxLength
            ? double.PositiveInfinity
            : (double)words.CountShared(Load(member, diagonal.IsReversed), level.Database[other])
                / aligner.Query.Length;

    public bool CanFit(int member, int representative) =>
        new Criteria(level, options, member, representative).AllowsLengths;

    public Membership? Test(int member, int representative, Diagonal guess) =>
        Test(member, representative, guess, isFinal: true);

    /// <summary>The same, but a quick alignment may let the pair pass too.</summary>
    public Membership? Estimate(int member, int representative, Diagonal guess) =>
        Test(member, representative, guess, isFinal: false);

    /// <summary>The identity of any two sequences, whether or not they pass.</summary>
    public float Measure(int member, int representative, Diagonal guess)
    {
        var target = level.Database[representative];
        var diagonal = guess.OnStrand(Load(member, guess.IsReversed).Length);
        return new Criteria(level, options, member, representative).IdentityOf(
            Best(AlignQuickly(target, diagonal), target)
        );
    }

    private Membership? Test(int member, int representative, Diagonal guess, bool isFinal)
    {
        var criteria = new Criteria(level, options, member, representative);
        if (!criteria.AllowsLengths)
        {
            return null;
        }

        var length = Load(member, guess.IsReversed).Length;
        var diagonal = guess.OnStrand(length);
        if (Test(criteria, level.Database[representative], diagonal, isFinal) is { } alignment)
        {
            var middle = (alignment.Path.Low + alignment.Path.High) / 2;
            return new Membership(
                representative,
                criteria.IdentityOf(alignment),
                Diagonal.Of(middle, guess.IsReversed, length)
            );
        }

        // A circular member is cut where the representative starts.
        var circle = Math.Max(1, level.Database.LengthOf(representative));
        var rotation = ((-diagonal % circle) + circle) % circle;
        if (!options.IsCircular || rotation == 0 || rotation >= length)
        {
            return null;
        }

        aligner.Query = [.. aligner.Query.AsSpan(rotation), .. aligner.Query.AsSpan(0, rotation)];
        return Test(criteria, level.Database[representative], diagonal: 0, isFinal) is { } rotated
            ? new Membership(representative, criteria.IdentityOf(rotated), guess)
            : null;
    }

    private static Scoring ScoringOf(Level level) =>
        level.Database.Residues.HasStrands ? Scoring.Nucleotides : Scoring.Blosum62;

    private static AnchorFinder AnchorFinderOf(Level level) =>
        new(level.Database.Residues, level.Database.Residues.HasStrands ? AnchorBases : AnchorAminoAcids);

    private Ungapped DiagonalOf(KmerMatch match) =>
        new(
            Load(match.Member, match.Diagonal.IsReversed),
            level.Database[match.Centre],
            match.Diagonal.OnStrand(aligner.Query.Length)
        );

    private byte[] Load(int member, bool isReversed)
    {
        if (loaded.Sequence != member)
        {
            Array.Clear(strands);
        }

        loaded = (member, isReversed ? 1 : 0);
        return aligner.Query = strands[loaded.Strand] ??= level.Database.Strand(member, isReversed);
    }

    private PairAlignment? Test(Criteria criteria, ReadOnlySpan<byte> target, int diagonal, bool isFinal)
    {
        var query = aligner.Query;

        // A member that lies letter for letter on its representative needs no E-value,
        // however short or low in complexity it is.
        if (Level.IsFragment(query, target, diagonal))
        {
            var whole = new PairAlignment(
                0,
                Columns.OfMatches(query.Length),
                0,
                query.Length,
                diagonal,
                diagonal + query.Length,
                Band.Around(diagonal, 0)
            );
            return criteria.AreMetBy(whole) ? whole : null;
        }

        var quick = AlignQuickly(target, diagonal);
        var passes = criteria.AreMetBy(quick.Alignment);
        if (passes && !isFinal)
        {
            return quick.Alignment;
        }

        if (!passes && !(IsAffordable(quick, target) && MayImprove(quick, criteria, target)))
        {
            return null;
        }

        var best = isFinal || quick.Searched is null ? Best(quick, target) : AlignWider(quick, target);
        return criteria.AreMetBy(best) && significance.Evalue(best, query, target) <= options.MaxEvalue ? best : null;
    }

    private QuickAlignment AlignQuickly(ReadOnlySpan<byte> target, int diagonal)
    {
        if ((long)aligner.Query.Length * target.Length > Aligner.MaxCells)
        {
            return new(AlignThroughAnchors(target), Searched: null);
        }

        var band = Band.Around(diagonal, QuickReach);
        return new(aligner.Local(target, band), band);
    }

    /// <summary>A sample of k-mers first turns away the pairs that share far fewer than the thresholds imply.</summary>
    private PairAlignment AlignThroughAnchors(ReadOnlySpan<byte> target)
    {
        var finder = anchors[loaded.Strand];
        finder.Use(aligner.Query);
        var isSpanned = options.CoverageMode is CoverageMode.Both or CoverageMode.Member or CoverageMode.Representative;
        var span = isSpanned ? options.Coverage * Math.Min(aligner.Query.Length, target.Length) : 0;
        var expected = span * Math.Pow(level.MinIdentity, finder.K) / finder.ProbeStep;
        return expected >= MinExpectedProbes && finder.Probe(target) < MinFractionOfProbes * expected
            ? default
            : aligner.LocalThrough(finder.Find(target), target);
    }

    /// <summary>Whether the best alignment might pass, though the quick one does not.</summary>
    private bool MayImprove(QuickAlignment quick, Criteria criteria, ReadOnlySpan<byte> target)
    {
        var alignment = quick.Alignment;
        var isCovered = criteria.IsCoveredBy(alignment);
        var isCramped =
            quick.Searched?.Contains(alignment.Path.Widened(EdgeMargin)) != true
            || criteria.LooseEndOf(alignment) >= LooseEnd;
        if (criteria.IsPromising(alignment) && (isCramped || !isCovered))
        {
            return true;
        }

        // The diagonal may pair one copy of a repeat with another. Words show how alike the two are on any diagonal.
        var needed = options.Coverage * (1 - (words.Length * (1 - level.MinIdentity)));
        return !isCovered
            && needed > ChanceQGrams
            && words.CountShared(aligner.Query, target) >= needed * aligner.Query.Length;
    }

    /// <summary>
    /// The best local alignment of all, unless the band that could hold a better one has too many cells.
    /// </summary>
    private PairAlignment Best(QuickAlignment quick, ReadOnlySpan<byte> target)
    {
        var band = BandToBeat(quick, target);
        return !IsAffordable(quick, target) || quick.Searched?.Contains(band) == true
            ? quick.Alignment
            : aligner.Local(target, band, scoreToBeat: quick.Alignment.Score) ?? quick.Alignment;
    }

    /// <summary>
    /// Where sequences end together, one long gap leads to the diagonal of their starts or of their ends.
    /// </summary>
    private PairAlignment AlignWider(QuickAlignment quick, ReadOnlySpan<byte> target)
    {
        var corners = Band.Around(0, 0).Union(Band.Around(target.Length - aligner.Query.Length, 0));
        var band = quick.Searched!.Value.Union(corners).Widened(QuickReach);
        return aligner.Local(target, band, scoreToBeat: quick.Alignment.Score) ?? quick.Alignment;
    }

    private Band BandToBeat(QuickAlignment quick, ReadOnlySpan<byte> target) =>
        aligner.BandToReach(quick.Alignment.Score + 1, target);

    private bool IsAffordable(QuickAlignment quick, ReadOnlySpan<byte> target) =>
        (long)aligner.Query.Length * target.Length <= Aligner.MaxCells
        || (long)BandToBeat(quick, target).Width * target.Length <= Aligner.MaxCells;

    /// <summary>A local alignment, and the band in which no other is better, if there is one.</summary>
    private readonly record struct QuickAlignment(PairAlignment Alignment, Band? Searched);
}
