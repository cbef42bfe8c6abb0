using Bwtbin.Binning.Markers;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Comparing;

/// <summary>A genome that may stand for its species.</summary>
/// <param name="Path">Its FASTA file.</param>
/// <param name="Length">Its bases.</param>
/// <param name="N50">Half of those lie in contigs of this length or more.</param>
/// <param name="Grade">Null if it is yet to be graded.</param>
public sealed record Contender(string Path, long Length, int N50, Grade? Grade);

/// <summary>Chooses the best genome of each species, by dRep's score (Olm et al. 2017).</summary>
public static class Representatives
{
    private const double WeightOfContamination = 5;
    private const double WeightOfContiguity = 0.5;

    // Grading takes a second, so of a species' ungraded genomes only so many are: those that look best by their size.
    private const int MaxGraded = 4;
    private const double UsualQuantile = 0.75;

    /// <summary>By species, the place of its best genome; or −1 if it has none.</summary>
    public static IReadOnlyList<int> Of(IReadOnlyList<IReadOnlyList<Contender>> species, RunContext run)
    {
        var ungraded = species.Where(own => own.Count > 1).SelectMany(Shortlist).ToList();
        var grades = ungraded
            .Zip(Grade.Of(ungraded.ConvertAll(own => own.Path), run))
            .DistinctBy(own => own.First)
            .ToDictionary();
        return
        [
            .. species.Select(own => own.Count == 0 ? -1 : Enumerable.Range(0, own.Count).MaxBy(i => RankOf(own[i]))),
        ];

        // Without markers, as for a plasmid, the longest is the best.
        (double, long) RankOf(Contender genome) =>
            (genome.Grade ?? grades.GetValueOrDefault(genome))
                is { Completeness: { } complete, Contamination: { } foreign }
                ? (ScoreOf(complete, foreign, genome), genome.Length)
                : (double.MinValue, genome.Length);
    }

    private static double ScoreOf(double completeness, double contamination, Contender genome) =>
        completeness - (WeightOfContamination * contamination) + (WeightOfContiguity * Math.Log10(1 + genome.N50));

    private static IEnumerable<Contender> Shortlist(IReadOnlyList<Contender> species)
    {
        var usual = (double)species.Select(own => own.Length).Order().ElementAt((int)(UsualQuantile * species.Count));
        return species
            .Where(own => own.Grade is null)
            .OrderByDescending(own =>
                ScoreOf(
                    100 * Math.Min(1, own.Length / usual),
                    100 * Math.Max(0, (own.Length / usual) - 1) / WeightOfContamination,
                    own
                )
            )
            .Take(MaxGraded);
    }
}
