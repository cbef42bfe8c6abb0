using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Groups;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Reads;
using MathNet.Numerics.LinearAlgebra;

namespace Bwtbin.Binning.Results;

/// <summary>A fragment of a bin, placed by the first two principal components of its 4-mer composition.</summary>
internal readonly record struct MapPoint(int Bin, double X, double Y, double GcContent, double Depth);

/// <summary>A picture's worth of the bins' fragments, however many there are.</summary>
internal static class CompositionMap
{
    private const int MostPoints = 3000;
    private const int MostPiecesPerPoint = 4000;

    private static readonly CanonicalKmers Tetramers = new(4);

    public static List<MapPoint> Of(
        ReadCatalog catalog,
        CleanReads reads,
        float[] depths,
        Partition fragments,
        Partition bins,
        RunContext run
    )
    {
        var stretches = ReadGraph.StretchesOf(fragments, catalog, depths);
        var pieces = Members.Of(catalog.PieceReads.Length, fragments.Count, piece =>
            fragments.Labels[catalog.PieceReads[piece]] - 1
        );

        // Bins take turns, each with its longest fragments first, so that small bins show too.
        var shown = Enumerable
            .Range(0, fragments.Count)
            .Where(fragment => !pieces[fragment].IsEmpty && BinOf(fragment) > 0)
            .GroupBy(BinOf)
            .SelectMany(bin =>
                bin.OrderByDescending(fragment => stretches[fragment].Span)
                    .TakeWhile((fragment, place) => place == 0 || stretches[fragment].Span >= Chains.Chain.AnchorSpan)
                    .Index()
            )
            .OrderBy(turn => turn.Index)
            .Take(MostPoints)
            .Select(turn => turn.Item)
            .ToArray();
        var shares = new Points(shown.Length, Tetramers.Count);
        var gc = new double[shown.Length];
        run.For(shown.Length, point =>
        {
            long strong = 0,
                bases = 0;
            foreach (var piece in pieces[shown[point]][..Math.Min(MostPiecesPerPoint, pieces[shown[point]].Length)])
            {
                reads.CountWords(piece, Tetramers, 1, shares[point]);
                strong += reads.Pieces.CountGc(piece);
                bases += catalog.PieceLengths[piece];
            }

            gc[point] = (double)strong / bases;
        });
        shares.Normalize();
        var places = Project(shares);
        return
        [
            .. shown.Select(
                (fragment, point) =>
                    new MapPoint(
                        BinOf(fragment),
                        places[point].X,
                        places[point].Y,
                        gc[point],
                        stretches[fragment].Depth
                    )
            ),
        ];

        int BinOf(int fragment) => bins.Labels[catalog.PieceReads[pieces[fragment][0]]];
    }

    private static (double X, double Y)[] Project(Points points)
    {
        var all = Enumerable.Range(0, points.Count).ToList();
        var centre = points.Mean(all, [.. all.Select(_ => 1.0)]);
        var products = new Points(points.Dimensions, points.Dimensions);
        foreach (var point in all)
        {
            Points.AddScaled(points[point], centre, -1);
            products.AddOuterProduct(points[point], 1);
        }

        var axes = Matrix<double>
            .Build.Dense(points.Dimensions, points.Dimensions, (row, column) =>
                products[Math.Min(row, column)][Math.Max(row, column)]
            )
            .Evd(Symmetricity.Symmetric)
            .EigenVectors;
        var first = axes.Column(points.Dimensions - 1).ToSingle().ToArray();
        var second = axes.Column(points.Dimensions - 2).ToSingle().ToArray();
        return
        [
            .. all.Select(point =>
                ((double)Points.Dot(points[point], first), (double)Points.Dot(points[point], second))
            ),
        ];
    }
}
