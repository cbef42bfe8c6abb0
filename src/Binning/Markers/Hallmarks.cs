using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Sequences;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Markers;

/// <summary>What a molecule without a cell's genes is.</summary>
public enum ElementClass
{
    /// <summary>Its genes do not tell.</summary>
    Unknown,

    /// <summary>A plasmid.</summary>
    Plasmid,

    /// <summary>A virus.</summary>
    Virus,
}

/// <summary>A gene of a family that only plasmids, or only viruses, have.</summary>
/// <param name="Family">The family's number.</param>
/// <param name="Class">Whose it is.</param>
/// <param name="Bases">Where it lies on its contig.</param>
internal readonly record struct Hallmark(int Family, ElementClass Class, Interval Bases);

/// <summary>The hallmark families, and what they and the look of the genes say of a molecule.</summary>
internal sealed class Hallmarks(List<NamedProfile> families)
{
    /// <summary>In half bits. Chance gives this about once in 100 genomes.</summary>
    public const int MinScore = 85;

    /// <summary>Few are enough, since a hallmark need not be found in a fragment.</summary>
    public const int WordsPerColumn = 3;

    /// <summary>Longer DNA that is not closed is rather a piece of a genome that has taken one up.</summary>
    public const int MaxOpenElement = 400_000;

    // A virus has this many times as many of its own families as of the other class. It may replicate as a plasmid
    // does.
    private const int MinMajority = 2;

    // Without hallmarks, so many genes have a look. A virus's lie close, in long runs on one strand, and a plasmid's do
    // not.
    private const int MinGenes = 15;
    private const int ManyGenes = 60;
    private const double MinCodingOfVirus = 0.85;
    private const double MaxTurnsOfVirus = 0.12;
    private const double MaxCodingOfPlasmid = 0.88;
    private const double MinTurnsOfPlasmid = 0.22;

    // A prophage is so many families of a virus, each within so many bases of the last.
    private const int MinInProphage = 2;
    private const int MaxGapInProphage = 15_000;

    private static readonly Lazy<Hallmarks> Carried = new(() => new(ProfileFile.Carried("hallmarks.br")));

    private readonly WordIndex words = new(families.ConvertAll(family => family.Profile), WordsPerColumn);
    private readonly List<ElementClass> classes = families.ConvertAll(family => Enum.Parse<ElementClass>(family.Name));

    /// <summary>Those that <c>benchmarks/models</c> derived.</summary>
    public static Hallmarks BuiltIn => Carried.Value;

    /// <summary>
    /// The class of a molecule, given its hallmarks, its genes by contig, and the fraction of it that codes.
    /// </summary>
    public static ElementClass ClassOf(
        IEnumerable<Hallmark> hallmarks,
        IEnumerable<IEnumerable<Gene>> genes,
        double coding
    )
    {
        var counts = hallmarks.DistinctBy(own => own.Family).CountBy(own => own.Class).ToDictionary();
        var (viral, ofPlasmid) = (
            counts.GetValueOrDefault(ElementClass.Virus),
            counts.GetValueOrDefault(ElementClass.Plasmid)
        );
        var neighbours = genes.SelectMany(own => own.Zip(own.Skip(1))).ToList();
        var turns =
            neighbours.Count(pair => pair.First.IsReverse != pair.Second.IsReverse) / Math.Max(1.0, neighbours.Count);
        // A tailed phage would have several, so one alone among many genes is a stray.
        viral = viral == 1 && neighbours.Count >= ManyGenes && turns > MaxTurnsOfVirus ? 0 : viral;
        var look =
            neighbours.Count < MinGenes ? ElementClass.Unknown
            : coding >= MinCodingOfVirus && turns <= MaxTurnsOfVirus ? ElementClass.Virus
            : coding <= MaxCodingOfPlasmid && turns >= MinTurnsOfPlasmid ? ElementClass.Plasmid
            : ElementClass.Unknown;
        (viral, ofPlasmid) = (
            viral + (look == ElementClass.Virus ? 1 : 0),
            ofPlasmid + (look == ElementClass.Plasmid ? 1 : 0)
        );
        return viral > 0 && viral >= MinMajority * ofPlasmid ? ElementClass.Virus
            : ofPlasmid > viral ? ElementClass.Plasmid
            : ElementClass.Unknown;
    }

    /// <summary>From the first hallmark of each prophage in a contig to its last.</summary>
    public static IEnumerable<(Interval Bases, int Hallmarks)> ProphagesAmong(IEnumerable<Hallmark> hallmarks)
    {
        var runs = new List<List<Hallmark>>();
        foreach (var gene in hallmarks.Where(own => own.Class == ElementClass.Virus).OrderBy(own => own.Bases.Start))
        {
            runs.AddRange(
                runs is [.., [.., var last]] && gene.Bases.Start - last.Bases.End <= MaxGapInProphage
                    ? []
                    :
                    [
                        [],
                    ]
            );
            runs[^1].Add(gene);
        }

        return from run in runs
               let count = run.DistinctBy(own => own.Family).Count()
               where count >= MinInProphage
               select (new Interval(run[0].Bases.Start, run.Max(own => own.Bases.End)), count);
    }

    /// <summary>Each thread needs its own.</summary>
    public ProfileSearch NewSearch() => new(words);

    /// <summary>The hallmarks among the genes of a contig, each of the family that fits it best.</summary>
    public List<Hallmark> Among(ReadOnlySpan<byte> letters, IEnumerable<Gene> genes, ProfileSearch search)
    {
        var found = new List<Hallmark>();
        foreach (var gene in genes.Where(gene => gene.Type == GeneType.Protein))
        {
            var hits = search.Find(Translation.Of(letters[gene.Start..gene.End], frame: 0, gene.IsReverse));
            if (hits.Count > 0 && hits.MaxBy(hit => hit.Alignment.Score) is { Alignment.Score: >= MinScore } best)
            {
                found.Add(new Hallmark(best.Profile, classes[best.Profile], new Interval(gene.Start, gene.End)));
            }
        }

        return found;
    }
}
