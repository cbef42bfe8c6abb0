namespace Bwtbin.Binning.Bins;

/// <summary>
/// One segment's log odds for every label. Nearly all are 0, so only the others are listed, and the work does not grow
/// with the number of bins.
/// </summary>
internal sealed class Beliefs(int labels)
{
    private readonly double[] scores = new double[labels];
    private readonly bool[] isListed = new bool[labels];
    private readonly List<int> listed = [];
    private readonly double[] chances = new double[labels];

    public void Clear()
    {
        foreach (var label in listed)
        {
            (scores[label], isListed[label]) = (0, false);
        }

        listed.Clear();
    }

    public void Add(in Evidence evidence, int sign = 1)
    {
        foreach (var (label, logOdds) in evidence)
        {
            List(label);
            scores[label] += sign * logOdds;
        }
    }

    /// <summary>
    /// Ends the adding of new labels. Enough of those without evidence are listed too to stand for all of them.
    /// </summary>
    public void Close()
    {
        for (int label = 0, wanted = listed.Count + Evidence.Kept + 1; label < labels && listed.Count < wanted; label++)
        {
            List(label);
        }

        listed.Sort();
    }

    /// <summary>The likeliest label, its chance, and the next likeliest. That is the last if none stands out.</summary>
    public (int Label, double Chance, int Second) Best()
    {
        var (best, second) = (FindChances(), labels - 1);
        foreach (var label in listed)
        {
            var isBetter = second == labels - 1 ? scores[label] > 0 : scores[label] > scores[second];
            second = label != listed[best] && label != labels - 1 && isBetter ? label : second;
        }

        return (listed[best], chances[best], second);
    }

    /// <summary>The chances of the likeliest few labels, above that of the next.</summary>
    public Evidence Leaders()
    {
        FindChances();
        var leaders = Evidence.Of(chances.AsSpan(0, listed.Count));
        foreach (ref var leader in leaders)
        {
            leader.Bin = listed[leader.Bin];
        }

        return leaders;
    }

    private void List(int label)
    {
        if (!isListed[label])
        {
            isListed[label] = true;
            listed.Add(label);
        }
    }

    /// <summary>Works out the chance of each listed label, and returns the place of the best.</summary>
    private int FindChances()
    {
        var best = 0;
        for (var i = 1; i < listed.Count; i++)
        {
            best = scores[listed[i]] > scores[listed[best]] ? i : best;
        }

        var top = scores[listed[best]];
        var plain = Math.Exp(-top);
        var total = (labels - listed.Count) * plain;
        for (var i = 0; i < listed.Count; i++)
        {
            total += chances[i] = scores[listed[i]] == 0 ? plain : Math.Exp(scores[listed[i]] - top);
        }

        foreach (ref var chance in chances.AsSpan(0, listed.Count))
        {
            chance /= total;
        }

        return best;
    }
}
