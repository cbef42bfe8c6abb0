using Bwtbin.Binning.Tunings;
using MathNet.Numerics.LinearAlgebra;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// How a library's depth depends on GC content, as a parabola in log depth. It is fitted to the differences between
/// neighbours in a scaffold, so that the abundance of their genome cancels out.
/// </summary>
internal sealed class GcBias
{
    private const double Middle = 0.5;

    private readonly double slope;
    private readonly double curvature;
    private readonly (double Min, double Max) fitted = (Middle, Middle);

    public GcBias(IReadOnlyList<(double Gc, double OtherGc, double LogRatio)> neighbours)
    {
        foreach (var (gc, otherGc, _) in neighbours)
        {
            fitted = (Math.Min(fitted.Min, Math.Min(gc, otherGc)), Math.Max(fitted.Max, Math.Max(gc, otherGc)));
        }

        for (var round = 0; round < Tuning.Bins.Reweightings; round++)
        {
            var products = Matrix<double>.Build.DenseOfDiagonalArray(
                [Tuning.Bins.Ridge, Tuning.Bins.Ridge * Tuning.Bins.Ridge]
            );
            var targets = Vector<double>.Build.Dense(2);
            foreach (var (gc, otherGc, logRatio) in neighbours)
            {
                var residual = Math.Abs(logRatio - LogFactor(gc) + LogFactor(otherGc));
                var weight = Tuning.Bins.TypicalStep / Math.Max(Tuning.Bins.TypicalStep, residual);
                var terms = Vector<double>.Build.Dense([gc - otherGc, Square(gc) - Square(otherGc)]);
                products += weight * terms.OuterProduct(terms);
                targets += weight * logRatio * terms;
            }

            var solution = products.Solve(targets);
            (slope, curvature) = (solution[0], solution[1]);
        }
    }

    /// <summary>
    /// The log of the depth at this GC content over that at 50%. It is flat beyond the contents seen.
    /// </summary>
    public double LogFactor(double gc)
    {
        gc = Math.Clamp(gc, fitted.Min, fitted.Max);
        return (slope * (gc - Middle)) + (curvature * Square(gc));
    }

    private static double Square(double gc) => (gc - Middle) * (gc - Middle);
}
