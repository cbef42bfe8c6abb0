using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Markers;

/// <summary>A copy of a single-copy marker, or the columns of it that a contig's end leaves.</summary>
internal readonly record struct Marker(int Family, Interval Columns, bool HasFrameshift = false)
{
    /// <summary>Whether its contig has <see cref="MarkerSet.LongContig"/> bases or more.</summary>
    public bool IsInLongContig { get; init; } = true;

    /// <summary>
    /// If it has TGA as its only stop, and no frameshift: how much better it fits with glycine there than with
    /// tryptophan.
    /// </summary>
    public int? GainOfGlycine { get; init; }
}

/// <summary>The families of single-copy markers, and the search for them in DNA.</summary>
internal sealed class MarkerSet
{
    /// <summary>
    /// Shorter contigs add nothing to completeness: they hardly hold a whole gene, their bin is the least sure, and
    /// most tools drop them.
    /// </summary>
    public const int LongContig = 1000;

    // More words would find fainter and shorter fragments, and take longer.
    private const int WordsPerColumn = 4;

    private static readonly Lazy<MarkerSet> Carried = new(() =>
        new MarkerSet(ProfileFile.Read(ProfileFile.Resource("markers.br"), MarkerFamily.Read))
    );

    private readonly WordIndex words;
    private readonly Dictionary<Lineage, double[]> shares;

    public MarkerSet(List<MarkerFamily> families)
    {
        Families = families;
        words = new WordIndex(families.ConvertAll(family => family.Profile), WordsPerColumn);
        shares = Lineage.All.ToDictionary(lineage => lineage, lineage => SharesOf(lineage.Bit));
    }

    /// <summary>Those that <c>benchmarks/models</c> derived. They are unpacked on first use.</summary>
    public static MarkerSet BuiltIn => Carried.Value;

    public List<MarkerFamily> Families { get; }

    /// <summary>By family, the fraction of a lineage's genome that it stands for. Every block has the same.</summary>
    public double[] this[Lineage lineage] => shares[lineage];

    /// <summary>The markers in all frames of each of some contigs, which are asked for on any thread.</summary>
    public Marker[][] In(int contigs, Func<int, ReadOnlyMemory<byte>> lettersOf, RunContext run) =>
        In(contigs, lettersOf, (_, letters, search) => search.Find(letters.Span), run);

    /// <summary>The same with a closer look at frameshifts.</summary>
    public Marker[][] InBroken(int contigs, Func<int, ReadOnlyMemory<byte>> lettersOf, RunContext run) =>
        In(contigs, lettersOf, (_, letters, search) => search.Find(letters.Span, mends: true), run);

    /// <summary>The same in only their genes, which takes a third as long.</summary>
    public Marker[][] InGenes(
        int contigs,
        Func<int, ReadOnlyMemory<byte>> lettersOf,
        Func<int, List<Gene>> genesOf,
        RunContext run
    ) =>
        In(
            contigs,
            lettersOf,
            (contig, letters, search) =>
                search.Find(
                    letters.Span,
                    genesOf(contig)
                        .Where(gene => gene.Type == GeneType.Protein)
                        .Select(gene => (gene.Start..gene.End, gene.IsReverse))
                ),
            run
        );

    private Marker[][] In(
        int contigs,
        Func<int, ReadOnlyMemory<byte>> lettersOf,
        Func<int, ReadOnlyMemory<byte>, GeneSearch, List<GeneHit>> hitsOf,
        RunContext run
    )
    {
        var markers = new Marker[contigs][];
        var searches = new GeneSearch?[run.Threads];
        run.For(contigs, (thread, contig) =>
        {
            run.Report("finding single-copy markers", contig, contigs);
            var (letters, search) = (lettersOf(contig), searches[thread] ??= new GeneSearch(words));
            markers[contig] = Among(hitsOf(contig, letters, search), letters, search);
        });
        return markers;
    }

    private double[] SharesOf(int lineage)
    {
        var sizes = Families.Where(IsInSet).CountBy(family => family.Block).ToDictionary();
        return [.. Families.Select(family => IsInSet(family) ? 1.0 / sizes[family.Block] / sizes.Count : 0)];

        bool IsInSet(MarkerFamily family) => (family.Lineages & lineage) != 0;
    }

    /// <summary>
    /// A gene that fits several families, as a fragment of a GTPase may, is of the one that fits best.
    /// </summary>
    private Marker[] Among(List<GeneHit> all, ReadOnlyMemory<byte> letters, GeneSearch search)
    {
        var length = letters.Length;
        var members = all.FindAll(hit => Families[hit.Profile].Similarity(hit, length) >= Families[hit.Profile].Cutoff);
        return
        [
            .. members
                .Where(hit => !members.Exists(other => other.Score > hit.Score && AreOneGene(hit, other)))
                .Select(MarkerOf),
        ];

        Marker MarkerOf(GeneHit hit) =>
            new(hit.Profile, Families[hit.Profile].ColumnsOf(hit, length), hit.HasFrameshift)
            {
                IsInLongContig = length >= LongContig,
                GainOfGlycine = hit.HasFrameshift ? null : GainOfGlycine(hit),
            };

        int? GainOfGlycine(GeneHit hit)
        {
            var gene = letters.Span.Slice(hit.IsReverse ? length - hit.End : hit.Start, hit.End - hit.Start);
            return Translation.StopsIn(gene, hit.IsReverse) is (Tga: > 0, Others: 0)
                ? search
                    .Find(gene, GeneticCode.Gracilibacteria)
                    .Where(own => own.Profile == hit.Profile)
                    .Sum(own => own.Score) - hit.Score
                : null;
        }

        static bool AreOneGene(GeneHit one, GeneHit other) =>
            one.IsReverse == other.IsReverse
            && 2 * (Math.Min(one.End, other.End) - Math.Max(one.Start, other.Start)) > one.End - one.Start;
    }
}
