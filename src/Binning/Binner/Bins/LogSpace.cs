namespace Bwtbin.Binning.Bins;

/// <summary>Sums of chances that are held as their logs.</summary>
internal static class LogSpace
{
    public static double Sum(params ReadOnlySpan<double> logs)
    {
        var best = double.NegativeInfinity;
        foreach (var log in logs)
        {
            best = Math.Max(best, log);
        }

        double sum = 0;
        foreach (var log in logs)
        {
            sum += log == best ? 1 : Math.Exp(log - best);
        }

        return best + Math.Log(sum);
    }

    /// <summary>The log of 1 plus the number that has this log.</summary>
    public static double OnePlus(double log) => Math.Max(0, log) + Math.Log(1 + Math.Exp(-Math.Abs(log)));

    /// <summary>That of a trial which succeeds with some chance.</summary>
    public static double Entropy(double chance) =>
        chance is > 0 and < 1 ? -(chance * Math.Log(chance)) - ((1 - chance) * Math.Log(1 - chance)) : 0;

    /// <summary>The chances, scaled to sum to 1.</summary>
    public static double[] ToChances(double[] logs)
    {
        var total = Sum(logs);
        return Array.ConvertAll(logs, log => Math.Exp(log - total));
    }
}
