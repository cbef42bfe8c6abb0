using Bwtbin.Index.Execution;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Step 3b of Linclust: drops k-mer matches whose diagonal is too poor to lead to an alignment that passes.
/// It is calibrated on the data at hand, by aligning an even sample of the matches.
/// </summary>
/// <param name="LeastIdentity">
/// Identical residues on the diagonal, as a share of the member. Vectors count them in a few cycles.
/// </param>
/// <param name="LeastScore">The best ungapped score, for each residue of the member.</param>
/// <param name="LeastWords">Short words shared on any diagonal, for each residue of the member.</param>
internal readonly record struct DiagonalFilter(double LeastIdentity, double LeastScore, double LeastWords)
{
    private const int MostSamples = 20_000;
    private const int MatchesPerSample = 16;
    private const int FewestPassing = 200;

    // Each of the three tests loses this share of the matches that would pass, so together they lose well under 1%.
    private const double MissedShare = 0.0005;

    public static DiagonalFilter Calibrate(MemberList<KmerMatch> matches, LocalJudge[] judges, RunContext run)
    {
        var samples = new DiagonalFilter?[Math.Min(MostSamples, matches.Items.Length / MatchesPerSample)];
        run.For(samples.Length, (worker, sample) =>
        {
            var match = matches[sample * matches.Items.Length / samples.Length];
            var judge = judges[worker];
            samples[sample] = judge.Estimate(match.Member, match.Centre, match.Overlay) is null
                ? null
                : new DiagonalFilter(
                    judge.DiagonalIdentity(match),
                    judge.DiagonalScore(match, double.PositiveInfinity),
                    Math.Min(1, judge.SharedWords(match.Member, match.Centre, match.Overlay))
                );
        });
        matches.Items.Evict();
        var passed = samples.OfType<DiagonalFilter>().ToList();
        return passed.Count < FewestPassing
            ? default
            : new DiagonalFilter(
                Quantile(pair => pair.LeastIdentity),
                Quantile(pair => pair.LeastScore),
                Quantile(pair => pair.LeastWords)
            );

        double Quantile(Func<DiagonalFilter, double> measure) =>
            passed.Select(measure).Order().ElementAt((int)(MissedShare * passed.Count));
    }

    public bool Admits(KmerMatch match, LocalJudge judge) =>
        judge.DiagonalIdentity(match) >= LeastIdentity && judge.DiagonalScore(match, LeastScore) >= LeastScore;
}
