using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>A similarity from anchors alone, and the strand that gave it.</summary>
internal readonly record struct KmerSimilarity(double Value, bool IsReversed);

/// <summary>
/// Clusterize's two measures of a pair: from their anchors alone, and from an alignment of what lies between those.
/// </summary>
internal sealed class AnchoredVerifier(Level level, ClusterizeOptions options, int k) : IVerifier
{
    private readonly Database database = level.Database;
    private readonly AnchorFinder[] strands = [new(level.Database.Residues, k), new(level.Database.Residues, k)];
    private readonly Aligner aligner = new(level.Database.Residues.HasStrands ? Scoring.Transitions : Scoring.Pfasum50);
    private int loaded = -1;

    public KmerSimilarity Compare(int query, int other)
    {
        Load(query);
        var target = database[other];
        var isReversed = database.Residues.HasStrands && strands[1].Probe(target) > strands[0].Probe(target);
        var anchors = strands[isReversed ? 1 : 0].Find(target);
        if (anchors.IsEmpty)
        {
            return new KmerSimilarity(0, isReversed);
        }

        var ends =
            Math.Min(anchors[0].Query, anchors[0].Target)
            + Math.Min(database.LengthOf(query) - anchors[^1].QueryEnd, target.Length - anchors[^1].TargetEnd);
        var columns = new Columns(0, ends, 0, 0);
        for (var i = 0; i < anchors.Length; i++)
        {
            columns +=
                Columns.OfMatches(anchors[i].Length)
                + (
                    i == 0
                        ? default
                        : Columns.OfMismatches(
                            anchors[i].Query - anchors[i - 1].QueryEnd,
                            anchors[i].Target - anchors[i - 1].TargetEnd
                        )
                );
        }

        var querySpan = ends + anchors[^1].QueryEnd - anchors[0].Query;
        var targetSpan = ends + anchors[^1].TargetEnd - anchors[0].Target;
        return new KmerSimilarity(
            (double)columns.Matches / Denominator(columns, querySpan, query, targetSpan, other),
            isReversed
        );
    }

    public Membership? Test(int member, int representative, Diagonal guess)
    {
        Load(member);
        var finder = strands[guess.IsReversed ? 1 : 0];
        var length = finder.Query.Length;
        if (
            Level.IsFragment(finder.Query, database[representative], guess.OnStrand(length))
            && level.Covers(length, member, length, representative)
            && options.Similarity != SimilarityDefinition.Longest
        )
        {
            return new Membership(representative, 1, guess);
        }

        aligner.Query = finder.Query;
        var alignment = aligner.Through(finder.Find(database[representative]), database[representative]);
        var columns = Denominator(alignment.Columns, alignment.QuerySpan, member, alignment.TargetSpan, representative);
        return
            level.IsIdentical(alignment.Columns.Matches, columns)
            && level.Covers(alignment.QuerySpan, member, alignment.TargetSpan, representative)
            ? new Membership(
                representative,
                (float)alignment.Columns.Matches / columns,
                Diagonal.Of(alignment.TargetStart - alignment.QueryStart, guess.IsReversed, finder.Query.Length)
            )
            : null;
    }

    private void Load(int query)
    {
        for (var strand = 0; strand < (database.Residues.HasStrands ? 2 : 1) && loaded != query; strand++)
        {
            strands[strand].Use(database.Strand(query, strand == 1));
        }

        loaded = query;
    }

    private int Denominator(Columns columns, int querySpan, int query, int targetSpan, int target)
    {
        var isQueryShorter = database.LengthOf(query) <= database.LengthOf(target);
        var overhang =
            options.Similarity == SimilarityDefinition.Overlap ? 0
            : isQueryShorter == (options.Similarity == SimilarityDefinition.Shortest)
                ? database.LengthOf(query) - querySpan
            : database.LengthOf(target) - targetSpan;

        return columns.Pairs
            + overhang
            + options.Gaps switch
            {
                GapTreatment.Event => columns.Gaps,
                GapTreatment.Mismatch => columns.GapColumns,
                _ => 0,
            };
    }
}
