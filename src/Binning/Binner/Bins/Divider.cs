using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>Some seeds in two clusters, and by how much that scores higher than one cluster of them all.</summary>
internal sealed record Division(List<int> One, List<int> Other, double Gain);

/// <summary>
/// Answers "one genome or two?" for some seeds, by the score. The two clusters are fitted by expectation maximisation,
/// and the score sums over all ways to share the seeds between them.
/// </summary>
internal sealed class Divider
{
    /// <summary>Only a few myxobacteria have more.</summary>
    public const double LargestProkaryote = 13_000_000;

    private readonly Model model;
    private readonly Observations seen;
    private readonly List<int> members;
    private readonly TwoWayLinks links;
    private readonly double length;
    private readonly Fit[] fitsOfWhole;

    public Divider(Model model, List<int> members)
    {
        (this.model, seen, this.members) = (model, model.Seen, members);
        links = new TwoWayLinks(members, model.Couplings.Neighbours);
        var whole = new ClusterModel(seen, members);
        length = whole.Length;

        // Seeds of nothing but simple repeats have no composition to predict each other's by.
        var fits = members.Select(seed => whole.FitOf(seen, seed, ownChance: 1));
        fitsOfWhole = [.. fits.Select(fit => double.IsFinite(fit.Misfit) ? fit : fit with { Misfit = 1 })];
    }

    /// <summary>The best of the divisions that a few starts lead to, or null if each ends with one cluster.</summary>
    public Division? Best(RunContext run)
    {
        var starts = members.Count > 1 ? DivisionStarts.Of(seen, members, fitsOfWhole, links) : [];
        var steps = length > 2 * LargestProkaryote ? Tuning.Bins.FewSteps : Tuning.Bins.ManySteps;
        var divisions = run.Map([.. starts], sides => Settle(sides, steps, run));
        return divisions.OfType<Division>().MaxBy(division => division.Gain);
    }

    /// <summary>
    /// The division into the first so many members and the rest, once all have had the chance to move.
    /// </summary>
    public Division? After(int first, RunContext run) =>
        Settle([.. members.Select((_, i) => i < first)], Tuning.Bins.FewSteps, run);

    private Division? Settle(bool[] sides, int steps, RunContext run)
    {
        var chances = Array.ConvertAll(sides, side => side ? 1.0 : 0);
        var (logOdds, messages) = (new double[members.Count], links.NoMessages());
        var gain = 0.0;
        for (var (step, moved) = (0, double.MaxValue); step < steps && moved > Tuning.Bins.Converged; step++)
        {
            var smaller = Math.Min(chances.Sum(), members.Count - chances.Sum());
            if (smaller < 0.5)
            {
                return null;
            }

            var next = new double[members.Count];
            gain = Weigh(chances, logOdds, run) + links.Propagate(logOdds, messages, next);
            moved = next.Zip(chances, (now, before) => Math.Abs(now - before)).Sum() / smaller;
            chances = next;
        }

        List<int> one = [.. members.Where((_, i) => chances[i] > 0.5)];
        List<int> other = [.. members.Where((_, i) => chances[i] <= 0.5)];
        var markers = model.Markers;
        var ofMarkers = markers.LogOdds(one) + markers.LogOdds(other) - markers.LogOdds(members);
        var splitCost = model.WeighsGenomes ? Tuning.Bins.GenomeSplitCost : Tuning.Bins.SplitCost;
        gain += Tuning.Bins.MarkerWeight * (members.Count + Tuning.Bins.MinSeedsOfMarkers) * ofMarkers;
        gain -= Tuning.Bins.ClusterCost + (splitCost * members.Count * LogSpace.Entropy(chances.Average()));
        return one.Count > 0 && other.Count > 0 ? new Division(one, other, gain) : null;
    }

    /// <summary>
    /// Fits the two clusters, and gives each seed's log odds for the first. It returns what the seeds would gain if
    /// all were in the second.
    /// </summary>
    private double Weigh(double[] chances, double[] logOdds, RunContext run)
    {
        var one = new ClusterModel(seen, members, i => chances[i]);
        var other = new ClusterModel(seen, members, i => 1 - chances[i]);
        var (logShare, logRest) = (Math.Log(one.Length / length), Math.Log(other.Length / length));
        var fits = new (Fit First, Fit Second)[members.Count];
        run.ForEach(fits.Length, i => fits[i] = (FitUnder(one, i, chances[i]), FitUnder(other, i, 1 - chances[i])));

        var wholes = model.WeighsGenomes ? Widened(fits, one.DistanceTo(other)) : fitsOfWhole;
        var gains = new double[fits.Length];
        run.ForEach(fits.Length, i =>
        {
            var (first, second) = fits[i];
            var best = Math.Min(wholes[i].Misfit, Math.Min(first.Misfit, second.Misfit));
            var scale = new CompositionScale(best, weight: 1);
            var ofSecond = scale.LogLikelihood(second) + logRest;
            logOdds[i] = scale.LogLikelihood(first) + logShare - ofSecond;
            gains[i] = ofSecond - scale.LogLikelihood(wholes[i]);
        });
        return gains.Sum();
    }

    /// <summary>A seed that is alone neither gains nor loses by its composition.</summary>
    private Fit FitUnder(ClusterModel part, int member, double chance) =>
        part.FitOf(seen, members[member], chance) is var fit && double.IsFinite(fit.Misfit)
            ? fit
            : fit with { Misfit = fitsOfWhole[member].Misfit };

    /// <summary>
    /// The fits under one cluster that is as wide as the seeds are, along the line between two centres. Against that,
    /// two clusters gain only if there is a gap between them.
    /// </summary>
    private Fit[] Widened((Fit First, Fit Second)[] fits, double distance)
    {
        // The difference of a seed's two squared distances gives its place on the line.
        var dimensions = seen.Composition.Dimensions;
        var precisions = members.ConvertAll(seed => seen.Precisions[seed]);
        var places = fits.Zip(precisions, (fit, precision) =>
            (fit.Second.Misfit - fit.First.Misfit) * dimensions / precision / (2 * Math.Max(float.Epsilon, distance))
        ).ToList();
        var middle = places.Zip(precisions, (place, precision) => place * precision).Sum() / precisions.Sum();
        var fractions = places
            .Select((place, i) => Math.Pow(place - middle, 2) * precisions[i] / dimensions / fitsOfWhole[i].Misfit)
            .Select(fraction => Math.Min(1, fraction))
            .ToList();
        var width = Math.Clamp(dimensions * fractions.Average(), 1, Math.Max(1, Tuning.Bins.MaxWidth));
        var stretch = Math.Pow(width, 1.0 / dimensions);
        return
        [
            .. fitsOfWhole.Zip(fractions, (whole, onLine) =>
                whole with { Misfit = stretch * whole.Misfit * (1 - onLine + (onLine / width)) }
            ),
        ];
    }
}
