using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// Looks for the clusters of seeds that score highest, by three moves: a split, a merge, and letting every seed choose
/// anew. Each is made where it raises the score.
/// </summary>
internal sealed class ClusterSearch(Model model, RunContext run)
{
    /// <summary>
    /// The clusters of some seeds, and the model as they refine it. The first round splits too much, since it does not
    /// yet know how a genome scatters; the others undo that.
    /// </summary>
    public static (List<List<int>> Clusters, Model Model) Of(List<int> seeds, Model model, RunContext run)
    {
        List<List<int>> clusters = seeds.Count > 0 ? [seeds] : [];
        for (var round = 1; round <= Tuning.Bins.SearchRounds && clusters.Count > 0; round++)
        {
            var search = new ClusterSearch(model, run);
            clusters = search.Move(search.Split(search.Merge(clusters)));
            model = model.FittedTo(clusters, run);
        }

        var last = new ClusterSearch(model, run);
        return (last.Move(last.Merge(clusters)), model);
    }

    /// <summary>Divides the clusters, and their parts, for as long as that gains.</summary>
    public List<List<int>> Split(List<List<int>> clusters)
    {
        var done = new List<List<int>>();
        while (clusters.Count > 0)
        {
            run.Report("splitting clusters", done.Count, done.Count + clusters.Count);
            var gaining = Array.ConvertAll(BestDivisions(clusters), best => best is { Gain: > 0 } ? best : null);
            done.AddRange(clusters.Where((_, i) => gaining[i] is null));
            clusters = [.. gaining.OfType<Division>().SelectMany(division => new[] { division.One, division.Other })];
        }

        return done;
    }

    /// <summary>Merges clusters for as long as that gains, the best pair first; or until so many are left.</summary>
    public List<List<int>> Merge(List<List<int>> parts, int? wanted = null)
    {
        var clusters = parts.ConvertAll(members => new Cluster(members, model.Seen));
        var clusterOf = new Cluster?[model.Seen.Count];
        var pairs = new PriorityQueue<(Cluster One, Cluster Other), double>();
        Add([.. clusters]);
        while (
            clusters.Count > (wanted ?? 1) && pairs.TryDequeue(out var pair, out var loss) && (wanted > 0 || loss < 0)
        )
        {
            run.Report("merging clusters", parts.Count - clusters.Count, 0);
            if (clusterOf[pair.One.Members[0]] == pair.One && clusterOf[pair.Other.Members[0]] == pair.Other)
            {
                clusters.RemoveAll(cluster => cluster == pair.One || cluster == pair.Other);
                clusters.Add(new Cluster([.. pair.One.Members.Concat(pair.Other.Members).Order()], model.Seen));
                Add([clusters[^1]]);
            }
        }

        return clusters.ConvertAll(cluster => cluster.Members);

        void Add(List<Cluster> added)
        {
            added.ForEach(cluster => cluster.Members.ForEach(seed => clusterOf[seed] = cluster));
            var partners = new List<(Cluster, Cluster)>[added.Count];
            run.For(added.Count, i => partners[i] = [.. PairsWith(added[i], clusters, clusterOf)]);
            var untested = partners.SelectMany(own => own).Distinct().ToList();
            var losses = new double[untested.Count];
            run.For(losses.Length, i => losses[i] = LossByMerging(untested[i]));
            pairs.EnqueueRange(untested.Zip(losses));
        }
    }

    /// <summary>Lets the members of all clusters choose among them, together with their neighbours.</summary>
    public List<List<int>> Move(List<List<int>> clusters)
    {
        var places = clusters.Count > 1 ? new Placer(model, new Genomes(clusters, []), run).PlaceSeeds() : null;
        return places is null
            ? clusters
            :
            [
                .. clusters
                    .SelectMany(members => members)
                    .Order()
                    .GroupBy(seed => places[seed].Bin, (_, own) => own.ToList()),
            ];
    }

    /// <summary>Reaches a given number of clusters, by the moves that lose least.</summary>
    public List<List<int>> ToNumber(List<List<int>> clusters, int wanted)
    {
        var divisions = clusters.Count < wanted ? BestDivisions(clusters) : [];
        while (clusters.Count < wanted && clusters.Exists(members => members.Count > 1))
        {
            var (place, best) = divisions
                .Select((division, i) => division ?? Halves(clusters[i]))
                .Index()
                .MaxBy(division => (division.Item.Gain, division.Item.One.Count));
            clusters = [.. clusters.Where((_, i) => i != place), best.One, best.Other];
            divisions = [.. divisions.Where((_, i) => i != place), .. BestDivisions([best.One, best.Other])];
        }

        return clusters.Count > wanted ? Merge(clusters, wanted) : clusters;

        static Division Halves(List<int> members) =>
            new(members[..(members.Count / 2)], members[(members.Count / 2)..], double.NegativeInfinity);
    }

    /// <summary>Each cluster gets threads by its size, so the first split has them all.</summary>
    private Division?[] BestDivisions(List<List<int>> clusters)
    {
        var perSeed = (double)run.Threads / Math.Max(1, clusters.Sum(members => members.Count));
        return run.Map(clusters, members =>
            new Divider(model, members).Best(run with { Threads = Math.Max(1, (int)(perSeed * members.Count)) })
        );
    }

    /// <summary>
    /// If one of the two takes in the other when their seeds may move, merging saves a cluster's cost.
    /// </summary>
    private double LossByMerging((Cluster One, Cluster Other) pair) =>
        new Divider(model, [.. pair.One.Members, .. pair.Other.Members])
            .After(pair.One.Members.Count, run with { Threads = 1 })
            ?.Gain
        ?? -Tuning.Bins.ClusterCost;

    /// <summary>A cluster with those that are most like it, and with the one that it has most links to.</summary>
    private IEnumerable<(Cluster, Cluster)> PairsWith(Cluster one, List<Cluster> clusters, Cluster?[] clusterOf)
    {
        var asked = one
            .Members.OrderByDescending(seed => model.Seen.Lengths[seed])
            .Take(Tuning.Bins.SeedsAsked)
            .ToList();
        var nearest = clusters
            .Where(other => other != one)
            .OrderBy(other => other.Model.LagBehind(one.Model, model.Seen, asked))
            .Take(Tuning.Bins.NearestTested);
        var linked = one
            .Members.SelectMany(seed => model.Couplings.Neighbours[seed])
            .Where(link => clusterOf[link.Seed] is { } other && other != one)
            .AggregateBy(link => clusterOf[link.Seed]!, 0.0, (sum, link) => sum + link.LogOdds)
            .OrderByDescending(other => other.Value)
            .Select(other => other.Key);
        return nearest
            .Union(linked.Take(1))
            .Select(other => one.Members[0] < other.Members[0] ? (one, other) : (other, one));
    }

    private sealed class Cluster(List<int> members, Observations seen)
    {
        public List<int> Members => members;

        public ClusterModel Model { get; } = new(seen, members);
    }
}
