using Bwtbin.Binning.Markers;
using Bwtbin.ProteinCluster.Profiles;

namespace Bwtbin.Benchmarks.MarkerFamilies;

/// <summary>A family's hit in a source genome.</summary>
internal readonly record struct Gene(SourceGenome Genome, GeneHit Hit, double Similarity);

/// <summary>A family that may be a marker, and how it does in the source genomes.</summary>
internal sealed class Candidate
{
    /// <summary>A marker has at least this <see cref="Margin"/>.</summary>
    public const double MinMargin = 0.2;

    // Unrelated genes reach about this fraction of a typical member's similarity.
    private const double Noise = 0.15;

    // The cutoff lies nearer to the paralogs than to the members, since unseen phyla have less typical members.
    // A profile of few genomes flatters them, so its cutoff lies lower still.
    private const double PlaceOfCutoff = 0.35;
    private const double PlaceAmongFew = 0.2;
    private const int FewGenomes = 10;

    public Candidate(MarkerFamily family, List<SourceGenome> genomes, IEnumerable<Gene> genes)
    {
        var byGenome = genes.OrderByDescending(gene => gene.Similarity).ToLookup(gene => gene.Genome);
        var own = genomes.FindAll(genome => genome.Kind == family.Kind);
        Members = [.. own.SelectMany(genome => byGenome[genome].Take(1)).Where(gene => gene.Similarity > 0)];
        Prevalence = (double)Members.Count / own.Count;
        HasFewGenomes = own.Count < FewGenomes;

        // A genome may stand for a whole phylum, so none may have a second copy, and only reduced ones may have none.
        var typical = own.Select(genome => SimilarityIn(genome, rank: 0)).Order().ElementAt(own.Count / 2);
        var paralogs = genomes.Select(genome => SimilarityIn(genome, genome.Kind == family.Kind ? 1 : 0));
        var best = Math.Max(Noise * typical, paralogs.Max());
        var worstOfAll = own.Min(genome => SimilarityIn(genome, rank: 0));
        var isInReduced = worstOfAll - best >= MinMargin * typical;
        var full = own.Where(genome => genome.Letters.Length > MarkerSet.ReducedGenome);
        WorstMember = isInReduced ? worstOfAll : full.Min(genome => SimilarityIn(genome, rank: 0));
        Margin = typical > 0 ? (WorstMember - best) / typical : 0;
        var cutoff = best + ((HasFewGenomes ? PlaceAmongFew : PlaceOfCutoff) * (WorstMember - best));
        Family = family with { Cutoff = (float)cutoff, IsInReduced = isInReduced };

        double SimilarityIn(SourceGenome genome, int rank) => byGenome[genome].ElementAtOrDefault(rank).Similarity;
    }

    /// <summary>With the cutoff that these genomes give.</summary>
    public MarkerFamily Family { get; }

    /// <summary>The best hit in each genome of its kind.</summary>
    public List<Gene> Members { get; }

    /// <summary>The fraction of those genomes that have one.</summary>
    public double Prevalence { get; }

    /// <summary>The lowest similarity among the members that it must have.</summary>
    public double WorstMember { get; }

    /// <summary>That, less the similarity of its best paralog, over a typical member's.</summary>
    public double Margin { get; }

    public bool HasFewGenomes { get; }

    /// <summary>The fraction of the members that lie within some bases of another family's.</summary>
    public double FractionNear(Candidate other, int bases) =>
        (double)Members
            .Join(other.Members, gene => gene.Genome, gene => gene.Genome, Distance)
            .Count(distance => distance <= bases)
        / Members.Count;

    private static int Distance(Gene one, Gene other)
    {
        var (first, second) = (one.Genome.OnTopStrand(one.Hit), other.Genome.OnTopStrand(other.Hit));
        return Math.Max(first.Start.Value - second.End.Value, second.Start.Value - first.End.Value);
    }
}
