using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Benchmarks.Models;

/// <summary>
/// Derives the hallmark families of viruses from their genomes, and those of plasmids from their known genes. The
/// commonest proteins start families, which gather their hits. Those that cells or the other class have too are
/// dropped. Of the rest, each in turn is the one that adds most to the sources that still have few.
/// </summary>
internal sealed class HallmarkBuilder(List<SourceGenome> cells, RunContext run)
{
    private const int Seeds = 450;
    private const int Rounds = 2;
    private const int MaxMembers = 60;
    private const int MinColumns = 90;
    private const int MaxColumns = 750;
    private const double IdentityOfSeeds = 0.35;

    // Prophages and integrated plasmids give some cells a true hallmark.
    private const double MaxInCells = 0.25;
    private const int CellsAsked = 50;
    private const int MaxInOtherClass = 2;

    /// <summary>
    /// The folder has viruses.fa, with a genome in each record, and plasmid-proteins.faa and plasmid-genes.fna.
    /// </summary>
    public List<NamedProfile> Build(string folder)
    {
        List<(int Source, byte[] Residues)> viral = [.. ProteinsOf("viruses.fa")];
        List<(int Source, byte[] Residues)> ofPlasmids =
        [
            .. ProteinsOf("plasmid-genes.fna")
                .Select(own => own.Residues)
                .Concat(Read(Path.Combine(folder, "plasmid-proteins.faa")))
                .Index(),
        ];
        var ofCells = cells
            .Take(CellsAsked)
            .AsParallel()
            .AsOrdered()
            .SelectMany((cell, i) => SourceProtein.AllOf(cell).Select(own => (i, own.Residues)))
            .ToList();
        return
        [
            .. Families(viral, ofPlasmids, ofCells, count: 90, hitsOfSource: 4)
                .Select(own => new NamedProfile(nameof(ElementClass.Virus), own)),
            .. Families(ofPlasmids, viral, ofCells, count: 80, hitsOfSource: 1)
                .Select(own => new NamedProfile(nameof(ElementClass.Plasmid), own)),
        ];

        IEnumerable<(int Source, byte[] Residues)> ProteinsOf(string name) =>
            from found in Annotation.OfFiles([Path.Combine(folder, name)], AnnotationScope.Mixture, run)
            from record in found.Genome.Sequences.Zip(found.Annotation.Genes).Index()
            from gene in record.Item.Second
            where gene.Type == GeneType.Protein
            select (
                record.Index,
                SourceProtein.CodesOf(gene.ProteinIn(record.Item.First.Letters.Span, GeneticCode.Standard))
            );
    }

    private static List<(int Source, byte[] Residues)>[] Search(
        List<Profile> profiles,
        List<(int Source, byte[] Residues)> proteins
    )
    {
        var words = new WordIndex(profiles, Hallmarks.WordsPerColumn);
        var hits = proteins
            .Chunk(1000)
            .AsParallel()
            .AsOrdered()
            .SelectMany(some =>
                from search in (ProfileSearch[])[new(words)]
                from protein in some
                from hit in search.Find(protein.Residues)
                where hit.Alignment.Score >= Hallmarks.MinScore
                select (hit.Profile, protein)
            )
            .ToList()
            .ToLookup(hit => hit.Profile, hit => hit.protein);
        return [.. profiles.Select((_, i) => hits[i].ToList())];
    }

    private List<byte[]> Read(string path)
    {
        using var set = SequenceSet.Read([path], run);
        return
        [
            .. Enumerable
                .Range(0, set.Count)
                .Select(record => SourceProtein.CodesOf(set.LettersOf(record).TrimEnd((byte)'*').ToArray())),
        ];
    }

    private List<Profile> Families(
        List<(int Source, byte[] Residues)> own,
        List<(int Source, byte[] Residues)> others,
        List<(int Source, byte[] Residues)> ofCells,
        int count,
        int hitsOfSource
    )
    {
        var fitting = own.FindAll(protein => protein.Residues.Length is >= MinColumns and <= MaxColumns);
        using var set = SequenceSet.Of(
            fitting.Select(protein => ("p", string.Concat(protein.Residues.Select(code => Residues.LetterOf(code)))))
        );
        var clusters = SequenceClusterer
            .Cluster(set, new LinclustOptions { MinIdentities = [IdentityOfSeeds] }, run)[0]
            .Clusters;

        // Near copies of one protein say nothing of how widespread it is.
        var profiles = clusters
            .OrderByDescending(cluster =>
                cluster.DistinctBy(member => Math.Round(member.Identity, 1)).Count() + Math.Log(cluster.Count)
            )
            .Select(cluster => Profile.Of(fitting[cluster[0].Record].Residues))
            .Take(Seeds * hitsOfSource)
            .ToList();
        var builder = ProfileBuilder.For(ofCells.Select(protein => protein.Residues));
        for (var round = 0; round < Rounds; round++)
        {
            var members = Search(profiles, own);
            var chosen = Cover(members, [.. Enumerable.Range(0, profiles.Count)], Seeds >> round, 4 * hitsOfSource);
            profiles =
            [
                .. chosen
                    .AsParallel()
                    .AsOrdered()
                    .Select(i =>
                        builder.Refined(
                            profiles[i],
                            members[i]
                                .Where((_, j) => j % (1 + (members[i].Count / MaxMembers)) == 0)
                                .Select(hit => hit.Residues)
                        )
                    ),
            ];
        }

        var (inCells, inOthers) = (Search(profiles, ofCells), Search(profiles, others));
        var specific = Enumerable
            .Range(0, profiles.Count)
            .Where(i =>
                inCells[i].DistinctBy(hit => hit.Source).Count() <= MaxInCells * CellsAsked
                && inOthers[i].Count <= MaxInOtherClass
            );
        return Cover(Search(profiles, own), [.. specific], count, hitsOfSource).ConvertAll(i => profiles[i]);
    }

    private static List<int> Cover(
        List<(int Source, byte[] Residues)>[] members,
        List<int> candidates,
        int count,
        int hitsOfSource
    )
    {
        var (chosen, hits, taken) = (new List<int>(), new Dictionary<int, int>(), new HashSet<byte[]>());
        while (chosen.Count < count && candidates.Count > 0 && candidates.MaxBy(GainOf) is var best && GainOf(best) > 0)
        {
            chosen.Add(best);
            candidates.Remove(best);
            members[best]
                .FindAll(hit => taken.Add(hit.Residues))
                .ForEach(hit => hits[hit.Source] = hits.GetValueOrDefault(hit.Source) + 1);
        }

        return chosen;

        double GainOf(int family) =>
            members[family]
                .Where(hit => !taken.Contains(hit.Residues))
                .DistinctBy(hit => hit.Source)
                .Sum(hit =>
                    hits.GetValueOrDefault(hit.Source) is var known && known < hitsOfSource ? 1.0 / (1 + known) : 0
                );
    }
}
