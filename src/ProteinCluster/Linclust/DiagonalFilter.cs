using Bwtbin.Index.Execution;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Step 3b of Linclust: drops k-mer matches whose diagonal is too poor to lead to an alignment that passes.
/// It is calibrated on the data at hand, by aligning an even sample of the matches.
/// </summary>
/// <param name="MinIdentity">
/// Identical residues on the diagonal, as a fraction of the member. Vectors count them in a few cycles.
/// </param>
/// <param name="MinScore">The best ungapped score, for each residue of the member.</param>
/// <param name="MinQGrams">The q-grams shared on any diagonal, for each residue of the member.</param>
internal readonly record struct DiagonalFilter(double MinIdentity, double MinScore, double MinQGrams)
{
    private const int MaxSamples = 20_000;
    private const int MatchesPerSample = 16;
    private const int MinPassing = 200;

    // Each of the three tests loses this fraction of the matches that would pass, so together they lose well under 1%.
    private const double MissedFraction = 0.0005;

    public static DiagonalFilter Calibrate(MemberList<KmerMatch> matches, LocalVerifier[] verifiers, RunContext run)
    {
        var samples = new DiagonalFilter?[Math.Min(MaxSamples, matches.Items.Length / MatchesPerSample)];
        run.For(samples.Length, (worker, sample) =>
        {
            var match = matches[sample * matches.Items.Length / samples.Length];
            var verifier = verifiers[worker];
            samples[sample] = verifier.Estimate(match.Member, match.Centre, match.Diagonal) is null
                ? null
                : new DiagonalFilter(
                    verifier.DiagonalIdentity(match),
                    verifier.DiagonalScore(match, double.PositiveInfinity),
                    Math.Min(1, verifier.SharedQGrams(match.Member, match.Centre, match.Diagonal))
                );
        });
        matches.Items.Evict();
        var passed = samples.OfType<DiagonalFilter>().ToList();
        return passed.Count < MinPassing
            ? default
            : new DiagonalFilter(
                Quantile(pair => pair.MinIdentity),
                Quantile(pair => pair.MinScore),
                Quantile(pair => pair.MinQGrams)
            );

        double Quantile(Func<DiagonalFilter, double> measure) =>
            passed.Select(measure).Order().ElementAt((int)(MissedFraction * passed.Count));
    }

    public bool Admits(KmerMatch match, LocalVerifier verifier) =>
        verifier.DiagonalIdentity(match) >= MinIdentity && verifier.DiagonalScore(match, MinScore) >= MinScore;
}
