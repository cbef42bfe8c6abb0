using Bwtbin.Binning.Genes;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Markers;

/// <summary>Finds the genes of genomes, then the markers among those, and grades the genomes.</summary>
internal sealed class Annotator
{
    // Where less than this codes, the genes may be in pieces, and all frames are searched.
    private const double MinCoding = 0.8;

    // Files are read a few for each thread at a time.
    private const int FilesPerThread = 4;

    private readonly Genome genome;
    private readonly GaplessPiece[] pieces;
    private readonly List<Gene>[] genes;
    private readonly Marker[][] markers;
    private readonly List<Hallmark>[] hallmarks;
    private GenomeGenes finder = new();
    private GeneContent content;
    private bool hasFrameshifts;

    private Annotator(Genome genome)
    {
        (this.genome, pieces) = (genome, [.. genome.Pieces()]);
        (markers, genes) = ([.. pieces.Select(_ => Array.Empty<Marker>())], new List<Gene>[pieces.Length]);
        hallmarks = new List<Hallmark>[pieces.Length];
    }

    private List<Marker> Markers => [.. markers.SelectMany(own => own)];

    /// <summary>Annotates some genomes. A mixture gets genes by typical models, and never a grade.</summary>
    public static Annotation[] Of(IReadOnlyList<Genome> genomes, bool grades, RunContext run)
    {
        var all = genomes.Select(genome => new Annotator(genome)).ToList();
        FindGenes(all, run);

        // Only its markers tell which amino acid a genome reads TGA as.
        var graded = all.FindAll(own => !own.genome.IsMixture && (grades || own.finder.Code != GeneticCode.Standard));
        run.For(graded.Count, i => graded[i].content = GeneContent.Of(graded[i].pieces, graded[i].genes));
        Search(
            graded.Where(own => own.content.Coding >= MinCoding),
            (count, lettersOf, genesOf) => MarkerSet.BuiltIn.InGenes(count, lettersOf, genesOf, run)
        );
        Search(
            graded.Where(own => own.content.Coding < MinCoding),
            (count, lettersOf, _) => MarkerSet.BuiltIn.In(count, lettersOf, run)
        );
        graded.ForEach(own => own.hasFrameshifts = Grader.AreBroken(own.Markers));
        Search(
            graded.Where(own => own.hasFrameshifts),
            (count, lettersOf, _) => MarkerSet.BuiltIn.InBroken(count, lettersOf, run)
        );

        FindHallmarks(grades ? graded : [], run);

        var annotations = new Annotation[all.Count];
        run.For(all.Count, i => annotations[i] = all[i].Finish(grades && !genomes[i].IsMixture));
        return annotations;
    }

    /// <inheritdoc cref="Annotation.OfFiles"/>
    public static IEnumerable<(Genome, Annotation)> OfFiles(
        IReadOnlyList<string> paths,
        AnnotationScope scope,
        RunContext run
    )
    {
        var done = 0;
        foreach (var batch in paths.Chunk(FilesPerThread * run.Threads))
        {
            run.Report("annotating genomes", done, paths.Count);
            var (genomes, quiet) = (new Genome[batch.Length], run with { Progress = null });
            run.For(
                batch.Length,
                i =>
                    genomes[i] = new(Genome.Read(batch[i], quiet with { Threads = 1 }).Sequences)
                    {
                        IsMixture = scope == AnnotationScope.Mixture,
                    }
            );
            foreach (var both in genomes.Zip(Of(genomes, scope == AnnotationScope.Grade, quiet)))
            {
                yield return both;
            }

            done += batch.Length;
        }
    }

    private static List<(Annotator Owner, int Number)> LongestFirst(IEnumerable<Annotator> all) =>
        [
            .. all.SelectMany(own => own.pieces.Select((_, i) => (own, i)))
                .OrderByDescending(piece => piece.own.pieces[piece.i].Letters.Length),
        ];

    private static void FindGenes(List<Annotator> all, RunContext run)
    {
        run.For(
            all.Count,
            i =>
            {
                run.Report("learning the genes", i, all.Count);
                all[i].finder = all[i].genome.IsMixture ? new() : new(all[i].pieces);
            }
        );
        var (pieces, aligners) = (
            LongestFirst(all),
            run.ForEachWorker(() => new Aligner(ProteinCluster.Alignment.Scoring.Blosum62))
        );
        run.For(pieces.Count, (worker, i) =>
        {
            run.Report("finding the genes", i, pieces.Count);
            var (owner, number) = pieces[i];
            owner.genes[number] = owner.finder.In(owner.pieces[number].Letters.Span, aligners[worker]);
        });
    }

    private static void FindHallmarks(List<Annotator> all, RunContext run)
    {
        var (pieces, searches) = (LongestFirst(all), new ProfileSearch?[run.Threads]);
        run.For(
            pieces.Count,
            (worker, i) =>
            {
                run.Report("finding the genes of plasmids and viruses", i, pieces.Count);
                var ((owner, number), set) = (pieces[i], Hallmarks.BuiltIn);
                owner.hallmarks[number] = set.Among(
                    owner.pieces[number].Letters.Span,
                    owner.genes[number],
                    searches[worker] ??= set.NewSearch()
                );
            }
        );
    }

    private static void Search(
        IEnumerable<Annotator> all,
        Func<int, Func<int, ReadOnlyMemory<byte>>, Func<int, List<Gene>>, Marker[][]> search
    )
    {
        var pieces = LongestFirst(all);
        var found =
            pieces.Count > 0
                ? search(
                    pieces.Count,
                    i => pieces[i].Owner.pieces[pieces[i].Number].Letters,
                    i => pieces[i].Owner.genes[pieces[i].Number]
                )
                : [];
        foreach (var ((owner, number), own) in pieces.Zip(found))
        {
            owner.markers[number] = own;
        }
    }

    private Annotation Finish(bool grades)
    {
        var isGlycine =
            finder.Code != GeneticCode.Standard && Markers.Sum(own => Math.Sign(own.GainOfGlycine ?? 0)) > 0;
        var code = isGlycine ? GeneticCode.Gracilibacteria : finder.Code;
        var byContig = pieces
            .Zip(
                genes,
                (piece, own) =>
                    (piece.Sequence, Genes: own.Select(gene => TransferRnas.Named(gene, code).Shifted(piece.Start)))
            )
            .ToLookup(piece => piece.Sequence, piece => piece.Genes);
        Gene[][] all = [.. genome.Sequences.Select((_, i) => byContig[i].SelectMany(own => own).ToArray())];
        if (!grades)
        {
            return new Annotation(all) { Code = code };
        }

        var inCircles = genome.Sequences.Sum(own => own.IsCircular ? (long)own.Letters.Length : 0);
        var (isClosed, found) = (2 * inCircles > genome.Length, hallmarks.SelectMany(own => own).ToList());
        var (grade, note) = Grader.Of(Markers, content, isClosed, hasFrameshifts);
        var kind = Hallmarks.ClassOf(found, genes, content.Coding);
        var isOpenElement =
            grade.Kind == GenomeKind.Unknown
            && found.Exists(own => own.Class == kind)
            && content.Length < Hallmarks.MaxOpenElement;
        if (isOpenElement || (grade.Kind == GenomeKind.Element && kind != ElementClass.Unknown))
        {
            grade = grade with { Kind = GenomeKind.Element };
            note =
                $"it has genes of a {kind.ToString().ToLowerInvariant()}, and too few of a cell's markers";
        }

        return new Annotation(all)
        {
            Grade = grade,
            Note = note,
            Class = grade.Kind == GenomeKind.Element ? kind : ElementClass.Unknown,
            Prophages =
            [
                .. from piece in pieces.Zip(hallmarks)
                where grade.Completeness is not null
                from own in Hallmarks.ProphagesAmong(piece.Second)
                let bases = own.Bases.Shifted(piece.First.Start)
                select new Prophage(piece.First.Sequence, bases.Start, bases.End, own.Hallmarks),
            ],
            HasFrameshifts = hasFrameshifts && grade.Completeness is not null,
            Code = code,
            GcContent = content.Length > 0 ? content.Gc : null,
            Coding = content.Length > 0 ? content.Coding : null,
        };
    }
}
