using Bwtbin.Binning.Clustering;
using Bwtbin.Binning.Strains;

namespace Bwtbin.Binning.Results;

/// <summary>
/// Says whether a bin is made of two genomes' sequence, by its composition alone. Markers cannot: half of each of two
/// species has about one set of them.
/// </summary>
internal static class MixedComposition
{
    private const int Window = 10_000;
    private const int Rounds = 4;

    // Each half has this share of the windows, and so many. A genome's islands are fewer.
    private const double MinShare = 0.25;
    private const int MinWindows = 20;

    // In nats for each base: how much better a window fits its own half than the other. Of 118 real genomes, none has
    // 0.02.
    private const double MinContrast = 0.025;

    public static bool IsIn(IEnumerable<ReadOnlyMemory<byte>> contigs) => ContrastOf(contigs) >= MinContrast;

    /// <summary>That of the two halves which the windows fall into; or 0, if one of those is small.</summary>
    public static double ContrastOf(IEnumerable<ReadOnlyMemory<byte>> contigs)
    {
        var windows = (
            from contig in contigs
            let count = Math.Max(1, contig.Length / Window)
            from i in Enumerable.Range(0, contig.Length >= Window / 4 ? count : 0)
            select MarkovChain.CountsIn(contig.Span.Slice(contig.Length / count * i, contig.Length / count))
        ).ToList();

        // The halves start as the windows that are more and less like the first tenth than is usual.
        var (some, all) = (new MarkovChain(windows.Take(windows.Count / MinWindows)), new MarkovChain(windows));
        var leanings = windows.ConvertAll(window => some.LogLikelihood(window) - all.LogLikelihood(window));
        var middle = leanings.Order().ElementAtOrDefault(leanings.Count / 2);
        leanings = leanings.ConvertAll(leaning => leaning - middle);
        for (var round = 0; round < Rounds && windows.Count >= 2 * MinWindows; round++)
        {
            var one = new MarkovChain(windows.Where((_, i) => leanings[i] > 0));
            var other = new MarkovChain(windows.Where((_, i) => leanings[i] <= 0));
            leanings = windows.ConvertAll(window => one.LogLikelihood(window) - other.LogLikelihood(window));
        }

        var smaller = Math.Min(leanings.Count(leaning => leaning > 0), leanings.Count(leaning => leaning <= 0));
        return smaller < Math.Max(MinWindows, MinShare * windows.Count)
            ? 0
            : Scatter.Median(leanings.Select(leaning => (Math.Abs(leaning), 1.0)));
    }
}
