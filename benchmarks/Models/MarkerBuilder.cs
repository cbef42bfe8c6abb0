using Bwtbin.Binning.Markers;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Profiles;

namespace Bwtbin.Benchmarks.Models;

/// <summary>
/// Derives the single-copy markers. Each protein of a small genome starts a family, which gathers its best hit in ever
/// more genomes. It is a marker of each lineage in which nearly all genomes have it just once.
/// </summary>
internal sealed class MarkerBuilder
{
    private const int WordsPerColumn = 5;
    private const int MinColumns = 50;

    // Longer families cost more to search, and are often cut by a contig's end.
    private const int MaxColumns = 900;
    private const double MinMargin = 0.12;
    private const int BlockDistance = 3000;
    private const int Overlapping = -100;

    // The fractions of a lineage's genomes that must have a marker once, and that may have it twice or be of the other
    // domain.
    private const double MinSingle = 0.93;
    private const double MaxDuplicated = 0.04;
    private const double MinSingleToRefine = 0.75;

    private static readonly string[] Seeds =
    [
        "Streptococcus_mutans",
        "Saccharibacteria_1332188.3",
        "Methanothermus_fervidus",
    ];

    // The genomes of each search within a seed's lineage, and the fraction of them that must have a family once.
    private static readonly (int Genomes, double Single)[] FirstSearches = [(6, 0.5), (16, 0.7)];

    private readonly List<SourceGenome> genomes;
    private readonly Dictionary<SourceGenome, List<SourceProtein>> proteins;
    private readonly ProfileBuilder profiles;
    private readonly RunContext run;

    public MarkerBuilder(List<SourceGenome> genomes, RunContext run)
    {
        (this.genomes, this.run) = (genomes, run);
        proteins = genomes.AsParallel().ToDictionary(genome => genome, SourceProtein.AllOf);
        profiles = ProfileBuilder.For(genomes.SelectMany(genome => proteins[genome], (_, own) => own.Residues));
    }

    public List<MarkerFamily> Build()
    {
        var seeds = genomes.Where(genome => Seeds.Contains(genome.Name));
        var candidates = Measure([.. seeds.SelectMany(FamiliesFrom)], genomes);
        for (var round = 0; round < 2; round++)
        {
            candidates = Measure(
                Refined(Distinct(candidates.Where(one => LineagesOf(one, MinSingleToRefine, 1) != 0))),
                genomes
            );
        }

        // A gene is of the family that it fits best, so each family that goes may give another a paralog.
        for (var count = int.MaxValue; candidates.Count < count;)
        {
            count = candidates.Count;
            var kept = Contested(candidates).Select(WithLineages).Where(one => one.Family.Lineages != 0).ToList();
            candidates = candidates.FindAll(one => kept.Exists(other => other.Family.Name == one.Family.Name));
        }

        return InBlocks([.. Contested(candidates).Select(WithLineages)]);
    }

    private static int LineagesOf(Candidate one, double minSingle, double maxDuplicated) =>
        Lineage.All.Sum(lineage =>
            lineage.Kind == one.Family.Kind
            && one.Fraction(genome => genome.Lineage == lineage, copies => copies == 1) >= minSingle
            && one.Fraction(genome => genome.Kind == lineage.Kind, copies => copies > 1) <= maxDuplicated
            && one.Fraction(genome => genome.Kind != lineage.Kind, copies => copies > 0) <= maxDuplicated
                ? lineage.Bit
                : 0
        );

    private static List<Candidate> Distinct(IEnumerable<Candidate> candidates)
    {
        var distinct = new List<Candidate>();
        foreach (var one in candidates.OrderByDescending(one => (one.Members.Count, one.Margin)))
        {
            distinct.AddRange(distinct.Exists(kept => one.FractionNear(kept, Overlapping) > 0.5) ? [] : [one]);
        }

        return distinct;
    }

    private static List<MarkerFamily> InBlocks(List<(Candidate Candidate, MarkerFamily Family)> all)
    {
        var blocks = new DisjointSets(all.Count);
        foreach (var (i, one) in all.Index())
        {
            foreach (
                var (j, _) in all.Index()
                    .Where(other => one.Candidate.FractionNear(other.Item.Candidate, BlockDistance) > 0.5)
            )
            {
                blocks.Union(i, j);
            }
        }

        return
        [
            .. Enumerable
                .Range(0, all.Count)
                .OrderBy(i => all[i].Family.Kind)
                .GroupBy(blocks.Find)
                .SelectMany((members, block) => members.Select(i => all[i].Family with { Block = block })),
        ];
    }

    /// <summary>
    /// A few small genomes cannot show what their lineage keeps, so it gets only markers of its domain.
    /// </summary>
    private (Candidate Candidate, MarkerFamily Family) WithLineages(Candidate one)
    {
        const int FewGenomes = 20;
        var lineages = one.Margin >= MinMargin ? LineagesOf(one, MinSingle, MaxDuplicated) : 0;
        var isSure = Lineage.All.Any(own =>
            (lineages & own.Bit) != 0 && genomes.Count(genome => genome.Lineage == own) >= FewGenomes
        );
        return (one, one.Family with { Lineages = isSure ? lineages : 0 });
    }

    private List<Candidate> Contested(List<Candidate> candidates)
    {
        var best = candidates
            .SelectMany(one => one.Homologs.Where(hit => hit.Similarity >= one.Family.Cutoff))
            .AggregateBy(hit => hit.Protein, 0, (most, hit) => Math.Max(most, hit.Score))
            .ToDictionary();
        return
        [
            .. candidates
                .AsParallel()
                .AsOrdered()
                .Select(one => new Candidate(
                    one.Family,
                    genomes,
                    one.Homologs.FindAll(hit => hit.Score >= best.GetValueOrDefault(hit.Protein))
                )),
        ];
    }

    private List<MarkerFamily> FamiliesFrom(SourceGenome seed)
    {
        var families = proteins[seed]
            .Select((own, i) => new MarkerFamily($"{seed.Name}:{i + 1}", seed.Kind, 0, 0, Profile.Of(own.Residues)))
            .Where(family => family.Profile.Length is >= MinColumns and <= MaxColumns)
            .ToList();
        foreach (var (count, single) in FirstSearches)
        {
            var found = Measure(families, [.. genomes.Where(genome => genome.Lineage == seed.Lineage).Take(count)]);
            families = Refined(found.FindAll(one => one.Fraction(_ => true, copies => copies == 1) >= single));
        }

        return families;
    }

    private List<MarkerFamily> Refined(List<Candidate> candidates)
    {
        var refined = new MarkerFamily[candidates.Count];
        run.For(refined.Length, i =>
        {
            var (family, members) = (candidates[i].Family, candidates[i].Members.Select(own => own.Residues));
            refined[i] = family with { Profile = profiles.Refined(family.Profile, members) };
        });
        return [.. refined.Where(family => family.Profile.Length >= MinColumns)];
    }

    private List<Candidate> Measure(List<MarkerFamily> families, List<SourceGenome> sources)
    {
        Console.Error.WriteLine($"searching {sources.Count} genomes with {families.Count} families");
        var words = new WordIndex(families.ConvertAll(family => family.Profile), WordsPerColumn);
        var hits = sources
            .AsParallel()
            .AsOrdered()
            .SelectMany(genome =>
                from search in (GeneSearch[])[new(words)]
                from protein in proteins[genome]
                from hit in search.FindInProtein(protein.Residues)
                let profile = families[hit.Profile].Profile
                where hit.Score >= MarkerFamily.MinScore
                select (
                    hit.Profile,
                    Homolog: new Homolog(protein, hit.Score, hit.Score / profile.ExpectedScore(0, profile.Length))
                )
            )
            .ToList()
            .ToLookup(hit => hit.Profile, hit => hit.Homolog);
        return
        [
            .. families
                .AsParallel()
                .AsOrdered()
                .Select((family, number) => new Candidate(family, sources, [.. hits[number]])),
        ];
    }
}
