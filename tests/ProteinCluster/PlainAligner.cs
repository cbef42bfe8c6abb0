using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Tests.ProteinCluster;

/// <summary>Gotoh's dynamic program with three full matrices, in which each cell carries its path's counts.</summary>
internal static class PlainAligner
{
    public static byte[] Codes(string letters) => [.. letters.Select(Residues.CodeOf)];

    /// <summary>Of the alignments with the best score, the one that lies furthest above an identity.</summary>
    public static Path Align(Scoring scoring, byte[] query, byte[] target, FreeEnds ends, double identity = 0)
    {
        var never = new Path(int.MinValue / 2, 0, 0, 0, 0);
        var best = new Path[target.Length + 1, query.Length + 1];
        var down = new Path[target.Length + 1, query.Length + 1];
        var along = new Path[target.Length + 1, query.Length + 1];
        var result = never;
        for (var row = 0; row <= target.Length; row++)
        {
            for (var column = 0; column <= query.Length; column++)
            {
                down[row, column] =
                    row == 0
                        ? never
                        : Better(
                            best[row - 1, column].Then(-scoring.GapOpen, 0, 0, 1),
                            down[row - 1, column].Then(-scoring.GapExtend, 0, 0, 1)
                        );
                along[row, column] =
                    column == 0
                        ? never
                        : Better(
                            best[row, column - 1].Then(-scoring.GapOpen, 0, 1, 0),
                            along[row, column - 1].Then(-scoring.GapExtend, 0, 1, 0)
                        );
                var pair =
                    row * column == 0
                        ? never
                        : best[row - 1, column - 1]
                            .Then(
                                scoring[target[row - 1], query[column - 1]],
                                target[row - 1] == query[column - 1] ? 1 : 0,
                                1,
                                1
                            );
                var mayStart =
                    ends.HasFlag(FreeEnds.LocalStart)
                    || row + column == 0
                    || (ends.HasFlag(FreeEnds.Start) && row * column == 0);
                best[row, column] = Better(
                    mayStart ? default : never,
                    Better(pair, Better(down[row, column], along[row, column]))
                );
                var mayEnd =
                    ends.HasFlag(FreeEnds.LocalEnd)
                    || (
                        ends.HasFlag(FreeEnds.End)
                            ? row == target.Length || column == query.Length
                            : (row, column) == (target.Length, query.Length)
                    );
                result = mayEnd ? Better(result, best[row, column]) : result;
            }
        }

        return result;

        Path Better(Path first, Path second) => Rank(first).CompareTo(Rank(second)) >= 0 ? first : second;

        (int, double) Rank(Path path) => (path.Score, path.Matches - (identity * path.Columns));
    }

    internal readonly record struct Path(int Score, int Matches, int Columns, int QuerySpan, int TargetSpan)
    {
        public double Identity => (double)Matches / Math.Max(1, Columns);

        public Path Then(int score, int match, int query, int target) =>
            new(Score + score, Matches + match, Columns + 1, QuerySpan + query, TargetSpan + target);
    }
}
