using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Profiling;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Assemblies;

/// <summary>The bins of an assembly's contigs.</summary>
/// <param name="Samples">The samples. Their reads are not counted.</param>
/// <param name="Result">Its <see cref="BinningResult.Bins"/> are those of the contigs, and it has no reads.</param>
public sealed record BinnedAssembly(IReadOnlyList<Sample> Samples, BinningResult Result);

/// <summary>Bins the contigs of any assembler by the model that bins reads, and leaves them as they are.</summary>
public static class AssemblyBinner
{
    /// <summary>Bins a FASTA file by the reads of some samples.</summary>
    /// <exception cref="InvalidInputException">The file is no DNA, or two contigs have one name.</exception>
    public static BinnedAssembly Bin(
        string path,
        IReadOnlyList<SampleReads> samples,
        BinningOptions options,
        RunContext run
    ) => Bin(path, contigs => DepthSources.OfReads(contigs, samples, run), options, run);

    /// <summary>The same by a table of depths in MetaBAT's form.</summary>
    /// <exception cref="InvalidInputException">Also if the table lacks a contig.</exception>
    public static BinnedAssembly Bin(string path, string table, BinningOptions options, RunContext run) =>
        Bin(path, contigs => DepthSources.OfTable(contigs, table, run), options, run);

    private static BinnedAssembly Bin(
        string path,
        Func<List<NamedSequence>, AssemblyDepths> measure,
        BinningOptions options,
        RunContext run
    )
    {
        var given = Genome.Read(path, keepsLetters: true, run);
        given.RequireDistinctNames(path);
        var depths = measure([.. given.Sequences.Select(InCapitals)]);
        using var scope = new DisposalScope();
        var (genomes, model) = BinFinder.GenomesOf(new Seeds(new AssemblySegments(depths, scope, run), run), run);
        var places = Numbered(ByContig(depths, BinFinder.PlaceSegments(genomes, model, options.Bins, run)), depths);

        var contigs = given
            .Sequences.Select((own, i) => ContigOf(own, i, places[i], depths))
            .OrderBy(own => (own.Bin == 0, own.Bin, -own.Length))
            .ToList();
        var (ofBins, bins) = (
            contigs.ToLookup(contig => contig.Bin),
            Partition.Of([.. places.Select(place => place.Bin)])
        );
        var appraiser = new BinAppraiser(model, genomes, segment => places[ContigAt(segment)].Bin, run);
        var summaries = appraiser.Appraise(
            [.. Enumerable.Range(1, bins.Count).Select(bin => SummaryOf(bin, [.. ofBins[bin]], depths.Samples.Count))],
            contigs,
            run
        );
        var result = new BinningResult(bins, [.. places.Select(place => place.Confidence)])
        {
            Summaries = summaries,
            Contigs = contigs,
            Strains = summaries.ConvertAll(bin => new Strain(
                bin.Bin,
                1,
                1,
                [.. bin.Samples.Select(own => own.Depth)],
                [.. ofBins[bin.Bin]],
                bin.Grade
            )
            {
                Annotation = bin.Annotation,
            }),
            SampleBases =
            [
                .. depths.Bases.Zip(
                    depths.Unmapped,
                    (bases, rest) => (long)Math.Ceiling(bases.Sum(own => (double)own)) + rest
                ),
            ],
            Map = CompositionMap.Of(model, appraiser.BinOfSeeds, run),
            Warnings =
                bins.Count > 0 ? [] : ["no bins were found. They need contigs of 1 kb or more, with reads on them."],
        };
        BinDescriber.AddElements(result, bwt: null, run);
        return new([.. depths.Samples.Select(name => new Sample(name, Reads: 0))], result);

        int ContigAt(int segment) =>
            BinarySearch.FirstFailing(places.Length, contig => depths.FirstSegments[contig + 1] <= segment);
    }

    private static NamedSequence InCapitals(NamedSequence contig)
    {
        var letters = contig.Letters.ToArray();
        Dna.Capitalize(letters);
        return contig.Letters.Span.SequenceEqual(letters) ? contig : contig with { Letters = letters };
    }

    /// <summary>A contig goes where most of it belongs, if that is sure enough.</summary>
    private static Placement[] ByContig(AssemblyDepths depths, Placement[] segments) =>
        [
            .. from contig in Enumerable.Range(0, depths.Contigs.Count)
            let own = segments[depths.FirstSegments[contig]..depths.FirstSegments[contig + 1]]
            let votes = own.AggregateBy(place => place.Bin, 0f, (sum, place) => sum + (place.Confidence / own.Length))
                .OrderByDescending(vote => vote.Value)
                .ToList()
            let other = votes.Count > 1 ? votes[1].Key : own[0].Other
            select votes[0].Value >= Tuning.Bins.MinConfidence
                ? new Placement(votes[0].Key, votes[0].Value, other)
                : new(0, 0, votes[0].Key),
        ];

    /// <summary>From 1, by the falling bases of their reads.</summary>
    private static Placement[] Numbered(Placement[] places, AssemblyDepths depths)
    {
        var numbers = Enumerable
            .Range(0, places.Length)
            .Where(contig => places[contig].Bin > 0)
            .AggregateBy(
                contig => places[contig].Bin,
                0.0,
                (sum, contig) => sum + depths.Samples.Select((_, sample) => depths.BasesOn(contig, sample)).Sum()
            )
            .OrderByDescending(bin => bin.Value)
            .Index()
            .ToDictionary(bin => bin.Item.Key, bin => bin.Index + 1);
        return Array.ConvertAll(
            places,
            own => new Placement(
                numbers.GetValueOrDefault(own.Bin),
                own.Bin > 0 ? own.Confidence : 0,
                numbers.GetValueOrDefault(own.Other)
            )
        );
    }

    /// <summary>The variance of a depth is taken to be that of Poisson.</summary>
    private static Contig ContigOf(NamedSequence given, int number, Placement place, AssemblyDepths depths) =>
        new(
            place.Bin,
            depths.Contigs[number].Letters.ToArray(),
            given.IsCircular,
            [
                .. from sample in Enumerable.Range(0, depths.Samples.Count)
                let depth = (float)(depths.BasesOn(number, sample) / Math.Max(1, given.Letters.Length))
                where depth > 0
                select (sample, new ContigDepth(depth, depth)),
            ]
        )
        {
            Given = given,
            Confidence = place.Confidence,
            OtherBin = place.Other,
        };

    private static BinSummary SummaryOf(int bin, List<Contig> contigs, int samples)
    {
        var (bases, length) = (new double[samples], contigs.Sum(contig => (long)contig.Length));
        foreach (
            var (contig, (sample, depth)) in contigs.SelectMany(own => own.SampleDepths, (own, depth) => (own, depth))
        )
        {
            bases[sample] += (double)depth.Mean * contig.Length;
        }

        var (size, gc) = (Math.Max(1, length), contigs.Sum(contig => contig.GcContent * contig.Length));
        return new BinSummary(
            bin,
            Reads: 0,
            (long)bases.Sum(),
            gc / size,
            bases.Sum() / size,
            length,
            [.. bases.Select(own => new SampleAbundance(0, own / size) { Bases = (long)own })]
        )
        {
            Contigs = contigs.Count,
            Length = length,
            N50 = Genome.N50Of(contigs.Select(contig => contig.Length)),
        };
    }
}
