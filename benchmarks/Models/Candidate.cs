using Bwtbin.Binning.Markers;

namespace Bwtbin.Benchmarks.Models;

/// <summary>A family's hit in a protein.</summary>
internal readonly record struct Homolog(SourceProtein Protein, int Score, double Similarity);

/// <summary>A family that may be a marker, and how it does in the source genomes.</summary>
internal sealed class Candidate
{
    // Unrelated genes reach about this similarity.
    private const double Noise = 0.15;
    private const double Step = 0.01;

    // Cutoffs do equally well if they fail for no more than this further fraction of the genomes.
    private const double Tolerance = 0.015;

    // The cutoff lies nearer to the paralogs than to the members, since unseen phyla have less typical members.
    private const double PlaceOfCutoff = 0.35;

    private readonly List<SourceGenome> genomes;
    private readonly ILookup<SourceGenome, Homolog> byGenome;

    public Candidate(MarkerFamily family, List<SourceGenome> genomes, List<Homolog> homologs)
    {
        (this.genomes, Homologs) = (genomes, homologs);
        byGenome = homologs.OrderByDescending(hit => hit.Similarity).ToLookup(hit => hit.Protein.Genome);

        // A genome of its domain should have one copy, and any other none.
        var cutoffs = Enumerable.Range(0, (int)(1 / Step)).Select(step => Noise + (step * Step)).ToList();
        var losses = cutoffs.ConvertAll(cutoff =>
            genomes.Sum(genome => CopiesIn(genome, cutoff) == (genome.Kind == family.Kind ? 1 : 0) ? 0 : genome.Weight)
        );
        var most = losses.Min() + (Tolerance * genomes.Sum(genome => genome.Kind == family.Kind ? genome.Weight : 0));
        var (lowest, highest) = (
            cutoffs[losses.FindIndex(loss => loss <= most)],
            cutoffs[losses.FindLastIndex(loss => loss <= most)]
        );
        (Family, Margin) = (
            family with
            {
                Cutoff = (float)(lowest + (PlaceOfCutoff * (highest - lowest))),
            },
            highest - lowest
        );
        Members =
        [
            .. genomes
                .Where(genome => genome.Kind == family.Kind)
                .SelectMany(genome => byGenome[genome].Take(1))
                .Where(hit => hit.Similarity >= lowest)
                .Select(hit => hit.Protein),
        ];
    }

    /// <summary>With the cutoff that these genomes give.</summary>
    public MarkerFamily Family { get; }

    public List<Homolog> Homologs { get; }

    /// <summary>The best hit in each genome of its domain, unless that is no better than a paralog.</summary>
    public List<SourceProtein> Members { get; }

    /// <summary>The range of the cutoffs that do as well as any.</summary>
    public double Margin { get; }

    /// <summary>The fraction of some genomes whose number of copies passes a test.</summary>
    public double Fraction(Func<SourceGenome, bool> isAsked, Func<int, bool> test) =>
        genomes.Where(genome => isAsked(genome) && test(CopiesIn(genome, Family.Cutoff))).Sum(genome => genome.Weight)
        / genomes.Where(isAsked).Sum(genome => genome.Weight);

    /// <summary>The fraction of the members that lie within some bases of another family's.</summary>
    public double FractionNear(Candidate other, int bases) =>
        (double)Members
            .Join(other.Members, own => own.Genome, own => own.Genome, (one, two) => -one.Gene.SharedWith(two.Gene))
            .Count(distance => distance <= bases) / Members.Count;

    private int CopiesIn(SourceGenome genome, double cutoff) => byGenome[genome].Count(hit => hit.Similarity >= cutoff);
}
