using System.CommandLine;
using Bwtbin.Binning.Published;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Options;

/// <summary>The options of the published pipeline.</summary>
internal sealed class KMeansOptionSet
{
    private static readonly KMeansOptions Defaults = new();

    private readonly KOption k = new(
        "kmeans: the length of the k-mer that two reads must share to be in one component.",
        fallback: Defaults.K
    );
    private readonly Option<int> filterK = Numbers.Count(
        "--filter-k",
        "kmeans: the k-mer length of the filter that leaves out reads with only rare k-mers.",
        Defaults.FilterK
    );
    private readonly Option<int> minCount = Numbers.Count(
        "--min-count",
        "kmeans: the filter keeps a read if one of its k-mers occurs this often.",
        Defaults.MinCount
    );
    private readonly Option<int> fullSize = Numbers.Count(
        "--full-size",
        "kmeans: a component of this many reads merges only with those under --small-size.",
        Defaults.FullSize
    );
    private readonly Option<int> smallSize = Numbers.Count(
        "--small-size",
        "kmeans: a component with fewer reads than this may merge with one of any size.",
        Defaults.SmallSize
    );
    private readonly Option<int> minSize = Numbers.Count(
        "--min-size",
        "kmeans: components with fewer reads stay unbinned.",
        Defaults.MinSize
    );
    private readonly Option<int> compositionK = Numbers.Count(
        "--composition-k",
        "kmeans: the length of the short k-mers whose frequencies are a component's composition.",
        Defaults.CompositionK,
        max: KMeansOptions.LongestCompositionK
    );
    private readonly Option<int?> repeatK = Numbers.Optional(
        "--repeat-k",
        "kmeans: composition is counted within the distinct repeated substrings of this length. [default: k]"
    );
    private readonly Option<int> restarts = Numbers.Count(
        "--restarts",
        "kmeans: the runs of k-means, of which the tightest is kept.",
        Defaults.Restarts
    );

    public IEnumerable<Option> All =>
        [k, filterK, minCount, fullSize, smallSize, minSize, compositionK, repeatK, restarts];

    /// <summary>
    /// Null if the pipeline is not in use.
    /// Choosing k may take a traversal, while these are known before there is an index.
    /// </summary>
    public KMeansOptions? ReadAllButK(Invocation call, bool isInUse)
    {
        Check(call, isInUse);
        return isInUse ? ReadAllButK(call) : null;
    }

    public int K(Invocation call, ReadIndex index) => k.Values(call, index)[0];

    private void Check(Invocation call, bool isInUse)
    {
        if (!isInUse && All.FirstOrDefault(call.Has) is { } stray)
        {
            throw new UsageException(
                $"{stray.Name} belongs to the published pipeline. Add --method kmeans, or leave it out."
            );
        }

        if (call.Get(repeatK) < call.Get(compositionK))
        {
            throw new UsageException(
                $"{repeatK.Name} must be at least {compositionK.Name}, which is {call.Get(compositionK)}."
            );
        }
    }

    private KMeansOptions ReadAllButK(Invocation call) =>
        new()
        {
            FilterK = call.Get(filterK),
            MinCount = call.Get(minCount),
            FullSize = call.Get(fullSize),
            SmallSize = call.Get(smallSize),
            MinSize = call.Get(minSize),
            CompositionK = call.Get(compositionK),
            RepeatK = call.Get(repeatK),
            Restarts = call.Get(restarts),
        };
}
