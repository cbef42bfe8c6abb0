using Bwtbin.Binning.Markers;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Profiles;

namespace Bwtbin.Benchmarks.MarkerFamilies;

/// <summary>
/// Derives the single-copy markers. Each protein of a small genome starts a family, which gathers its best hit in every
/// genome of that domain, and then its homologs in Swiss-Prot. It is kept if those genomes have it just once.
/// </summary>
internal sealed class MarkerBuilder(List<SourceGenome> genomes, SwissProt swissProt, RunContext run)
{
    // The prevalence that a family needs after each search of the genomes.
    private static readonly double[] MinPrevalences = [0.6, 0.85];

    private const int WordsPerColumn = 5;
    private const int Widenings = 2;
    private const double MinMarginToWiden = 0.12;
    private const int MinColumns = 50;

    // Few genomes cannot show that a family is universal. It must then be informational, and have many known members.
    private const int MinHomologs = 20;

    private const int BlockDistance = 3000;
    private const int Overlapping = -100;

    private readonly ProfileBuilder profiles = new(swissProt.Background);

    /// <summary>Writes the file that the program carries, and prints a row for each family.</summary>
    public static void Run(string table, string genomes, string proteins, string output, string[] phylaLeftOut)
    {
        var run = new RunContext();
        var sources = SourceGenome.Read(table, genomes, phylaLeftOut, run);
        var families = new MarkerBuilder(sources, new SwissProt(proteins, run), run).Build();
        MarkerFile.Write(File.Create(output), families);
        Console.WriteLine("family\tkind\tblock\tcolumns\tcutoff\tin_reduced");
        families.ForEach(one =>
            Console.WriteLine(
                $"{one.Name}\t{one.Kind}\t{one.Block}\t{one.Profile.Length}\t{one.Cutoff:F2}\t{one.IsInReduced}"
            )
        );
    }

    private static List<MarkerFamily> InBlocks(List<Candidate> candidates)
    {
        // Two reading frames of one gene may each have started a family.
        var distinct = new List<Candidate>();
        foreach (var candidate in candidates.OrderByDescending(candidate => candidate.Margin))
        {
            distinct.AddRange(distinct.Exists(kept => AreNear(candidate, kept, Overlapping)) ? [] : [candidate]);
        }

        var blocks = new DisjointSets(distinct.Count);
        foreach (var (i, one) in distinct.Index())
        {
            foreach (var (j, _) in distinct.Index().Where(other => AreNear(one, other.Item, BlockDistance)))
            {
                blocks.Union(i, j);
            }
        }

        return
        [
            .. Enumerable
                .Range(0, distinct.Count)
                .OrderBy(i => distinct[i].Family.Kind)
                .GroupBy(blocks.Find)
                .SelectMany((members, block) => members.Select(i => distinct[i].Family with { Block = block })),
        ];

        static bool AreNear(Candidate one, Candidate other, int bases) => one.FractionNear(other, bases) > 0.5;
    }

    private static WordIndex WordsOf(IEnumerable<MarkerFamily> families) =>
        new([.. families.Select(family => family.Profile)], WordsPerColumn);

    private static IEnumerable<byte[]> ProteinsOf(Candidate candidate) =>
        candidate.Members.Select(gene => gene.Genome.ProteinOf(gene.Hit));

    private List<MarkerFamily> Build()
    {
        var candidates = Measure([.. genomes.Where(genome => genome.IsSeed).SelectMany(FamiliesFrom)], genomes);
        for (var round = 0; round < Widenings; round++)
        {
            candidates = Measure(Widened(candidates.FindAll(one => one.Margin >= MinMarginToWiden)), genomes);
        }

        return InBlocks(candidates.FindAll(candidate => candidate.Margin >= Candidate.MinMargin));
    }

    private List<MarkerFamily> FamiliesFrom(SourceGenome seed)
    {
        var families = seed.Proteins().Select(own => new MarkerFamily("", seed.Kind, 0, 0, Profile.Of(own))).ToList();
        foreach (var least in MinPrevalences)
        {
            var common = Measure(families, genomes.FindAll(genome => genome.Kind == seed.Kind))
                .FindAll(candidate => candidate.Prevalence >= least);
            families = Refined([.. common.Select(candidate => (candidate.Family, ProteinsOf(candidate)))]);
        }

        return families;
    }

    private List<MarkerFamily> Widened(List<Candidate> candidates)
    {
        var hits = swissProt.Search(WordsOf(candidates.Select(candidate => candidate.Family)), run);
        var wider = new List<(MarkerFamily, IEnumerable<byte[]>)>();
        foreach (var (number, candidate) in candidates.Index())
        {
            var family = candidate.Family;

            // Many genomes show how far the family reaches, and to go beyond that would let in paralogs.
            var similarity = candidate.HasFewGenomes ? family.Cutoff : (family.Cutoff + candidate.WorstMember) / 2;
            var least = similarity * family.Profile.ExpectedScore(0, family.Profile.Length);
            var homologs = hits[number].Where(hit => hit.Score >= least).OrderByDescending(hit => hit.Score).ToList();
            var informational = homologs.Count(homolog => homolog.IsInformational);
            if (!candidate.HasFewGenomes || informational >= Math.Max(MinHomologs, homologs.Count / 2))
            {
                var members = ProteinsOf(candidate).Concat(homologs.Select(homolog => homolog.Protein));
                wider.Add((family with { Name = homologs.Count > 0 ? homologs[0].Accession : "none" }, members));
            }
        }

        return Refined(wider);
    }

    private List<MarkerFamily> Refined(List<(MarkerFamily Family, IEnumerable<byte[]> Members)> families)
    {
        var refined = new MarkerFamily[families.Count];
        run.For(families.Count, i =>
        {
            var (family, members) = families[i];
            refined[i] = family with { Profile = profiles.Refined(family.Profile, members) };
        });
        return [.. refined.Where(family => family.Profile.Length >= MinColumns)];
    }

    private List<Candidate> Measure(List<MarkerFamily> families, List<SourceGenome> sources)
    {
        Console.Error.WriteLine($"searching {sources.Count} genomes with {families.Count} families");
        var words = WordsOf(families);
        var genes = new List<Gene>[sources.Count];
        run.For(sources.Count, i =>
            genes[i] = new GeneSearch(words).Find(sources[i].Letters).ConvertAll(hit =>
                new Gene(sources[i], hit, families[hit.Profile].Similarity(hit, sources[i].Letters.Length))
            )
        );
        var byFamily = genes.SelectMany(own => own).ToLookup(gene => gene.Hit.Profile);
        return [.. families.Select((family, number) => new Candidate(family, sources, byFamily[number]))];
    }
}
