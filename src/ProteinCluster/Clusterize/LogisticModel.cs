using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>Predicts from a cheap measure whether an alignment will meet the threshold.</summary>
internal static class LogisticModel
{
    private const double MinProbability = 0.01;
    private const int MinOfEachKind = 20;
    private const int Iterations = 25;

    // Keeps the fit finite where the measure separates the pairs perfectly.
    private const double Ridge = 1e-3;

    /// <summary>The value below which a pair has less than a 1% chance; 0 if the pairs are too few to tell.</summary>
    public static double Cutoff(IReadOnlyList<(double Value, bool Passes)> pairs)
    {
        if (Math.Min(pairs.Count(pair => pair.Passes), pairs.Count(pair => !pair.Passes)) < MinOfEachKind)
        {
            return 0;
        }

        // Newton's method on the intercept and the slope.
        var fit = Vector<double>.Build.Dense(2);
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            var gradient = -Ridge * fit;
            var curvature = Ridge * Matrix<double>.Build.DenseIdentity(2);
            foreach (var (value, passes) in pairs)
            {
                var terms = Vector<double>.Build.Dense([1, value]);
                var chance = SpecialFunctions.Logistic(fit * terms);
                gradient += ((passes ? 1 : 0) - chance) * terms;
                curvature += chance * (1 - chance) * terms.OuterProduct(terms);
            }

            fit += curvature.Solve(gradient);
        }

        return fit[1] > 0 ? Math.Max(0, (SpecialFunctions.Logit(MinProbability) - fit[0]) / fit[1]) : 0;
    }
}
