using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// From long reads to draft contigs: cut adapters, overlap, split chimeras, choose the best overlaps, spell unitigs,
/// place every read on those, and take the consensus. docs/long-reads.md describes the steps.
/// </summary>
/// <param name="Parts">What is left of the long reads.</param>
/// <param name="Adapters">Those of the long reads.</param>
/// <param name="Noise">Their errors.</param>
/// <param name="Drafts">Hold each part once. A part that fits no unitig is a draft of its own.</param>
internal sealed record LongReadLayout(ReadPart[] Parts, List<Adapter> Adapters, NoiseProbe Noise, ContigStore Drafts)
{
    private const int BasesPerWave = 1 << 22;

    /// <param name="kinds">The reads. None of them need be long.</param>
    /// <param name="pieces">Their bases.</param>
    /// <param name="molecules">Which of them are readings of one molecule.</param>
    /// <param name="index">Their samples and sizes.</param>
    /// <param name="scope">Holds the result.</param>
    /// <param name="run">How to run.</param>
    public static LongReadLayout Of(
        ReadKinds kinds,
        PackedPieces pieces,
        Molecules molecules,
        IndexSummary index,
        DisposalScope scope,
        RunContext run
    )
    {
        using var drafts = new ContigStoreBuilder(run);
        if (!kinds.HasLong)
        {
            return new LongReadLayout([], [], default, drafts.Finish(scope));
        }

        using var scratch = new DisposalScope();
        using var overlapping = new DisposalScope();
        var whole = new ReadLetters(kinds, pieces, kinds.Catalog.Lengths, [], overlapping);
        var (adapters, trimmed) = WithoutAdapters(whole, run);
        var noise = NoiseProbe.Of(TextsOf(trimmed, whole), read => index.SampleOf(trimmed[read].Read), run);
        trimmed = Unfolded(trimmed, whole, noise.Sampling, run);
        var reads = TextsOf(trimmed, whole);
        var tableBytes = BinnerNeeds.KmerDirectoryBytes(index);
        var table = new KmerDirectory(reads, noise.Sampling, minCopies: 2, tableBytes, overlapping, run);
        var overlaps = new ReadOverlaps(
            reads,
            table,
            read => molecules.Of(trimmed[read].Read),
            _ => true,
            overlapping,
            run
        );

        run.Report("laying out long reads", 0, 0);
        var parts = overlaps.Parts.ConvertAll(part => trimmed[part.Read].Slice(part.Bases));
        var graph = new BestOverlapGraph(overlaps);
        var paths = new Unitigs(graph, new ForkResolver(graph).Resolve(), TextsOf(parts, whole), noise.Sampling);
        var unitigs = new UnitigSet(paths.All(), index.LongestRead, scratch);
        overlapping.Dispose();

        var letters = new ReadLetters(kinds, pieces, kinds.Catalog.Lengths, [.. parts], scratch);
        var places = Place(letters, unitigs, noise.Sampling, tableBytes, run);
        var polishers = run.ForEachWorker(() => new WindowPolisher(letters, noise.Sampling.Spacing));
        AddDrafts(places, unitigs, letters, polishers, drafts, run);
        return new LongReadLayout(letters.Parts, adapters, noise, drafts.Finish(scope));
    }

    /// <summary>
    /// The lengths of some reads, with each long one as long as it lies in its draft, and the further parts.
    /// </summary>
    public int[] WithSpans(int[] lengths)
    {
        Array.Resize(ref lengths, lengths.Length + Parts.Length - Parts.DistinctBy(part => part.Read).Count());
        for (var draft = 0; draft < Drafts.Count; draft++)
        {
            foreach (var read in Drafts.ReadsOf(draft))
            {
                lengths[read.Read] = read.Span.Length;
            }
        }

        return lengths;
    }

    private static Texts TextsOf(List<ReadPart> parts, ReadLetters whole) =>
        new([.. parts.Select(part => part.Length)], (part, bases) =>
            whole.Of(parts[part].Read, parts[part].Slice(bases).Bases)
        );

    /// <summary>The longest first. Each read keeps its longest stretch, however short that is.</summary>
    private static (List<Adapter>, List<ReadPart>) WithoutAdapters(ReadLetters whole, RunContext run)
    {
        List<ReadPart> reads =
        [
            .. whole.LongReads().Select(read => new ReadPart(read, new Interval(0, whole.LengthOf(read)))),
        ];
        var texts = TextsOf(reads, whole);
        var (adapters, kmers) = EndAdapters.Find(texts, run);
        if (kmers.Count > 0)
        {
            var cutter = new AdapterCutter(kmers);
            var cut = new ReadPart[reads.Count][];
            run.ForEach(cut.Length, read =>
            {
                var stretches = cutter.Molecules(texts.Whole(read)).OrderByDescending(bases => bases.Length);
                cut[read] =
                [
                    .. stretches
                        .Where((bases, i) => i == 0 || bases.Length >= ReadPart.MinLength)
                        .Select(reads[read].Slice),
                ];
            });
            reads = [.. cut.SelectMany(parts => parts)];
        }

        return (adapters, [.. reads.OrderByDescending(part => part.Length)]);
    }

    /// <summary>The longest first. What a read has twice is one molecule, and counts once.</summary>
    private static List<ReadPart> Unfolded(
        List<ReadPart> parts,
        ReadLetters whole,
        KmerSampling sampling,
        RunContext run
    )
    {
        var (texts, finders) = (TextsOf(parts, whole), run.ForEachWorker(() => new SelfChains(sampling)));
        run.For(
            parts.Count,
            (worker, part) => parts[part] = parts[part].Slice(finders[worker].Unfolded(texts.Whole(part)))
        );
        return [.. parts.OrderByDescending(part => part.Length)];
    }

    private static List<(int Unitig, PlacedRead Read)> Place(
        ReadLetters letters,
        UnitigSet unitigs,
        KmerSampling sampling,
        long tableBytes,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        List<int> numbers = [.. letters.LongReads()];
        var reads = letters.TextsOf(numbers);
        var table = new KmerDirectory(unitigs.Texts, sampling, minCopies: 1, tableBytes, scratch, run);
        return [.. ChainFinder.ForEach(table, reads, PlaceOf, "placing long reads", run)];

        (int, PlacedRead) PlaceOf(int read, List<Chain> chains) =>
            unitigs.Place(numbers[read], reads.Lengths[read], chains);
    }

    private static void AddDrafts(
        List<(int Unitig, PlacedRead Read)> places,
        UnitigSet unitigs,
        ReadLetters letters,
        WindowPolisher[] polishers,
        ContigStoreBuilder drafts,
        RunContext run
    )
    {
        var readsOf = Members.Of(places.Count, unitigs.Count, read => places[read].Unitig);
        var (wave, bases) = (new List<DraftContig>(), 0L);
        for (var unitig = 0; unitig < unitigs.Count; unitig++)
        {
            var draft = unitigs.Unpack(unitig, [.. readsOf[unitig].ToArray().Select(read => places[read].Read)]);
            wave.AddRange(draft.CoveredBy(draft.Reads));
            if ((bases += draft.Length) >= BasesPerWave || unitig + 1 == unitigs.Count)
            {
                run.Report("taking the consensus", unitig, unitigs.Count);
                drafts.Add(WindowPolisher.Polish(wave, Tuning.Consensus.RoundsOfDrafts, polishers, run));
                (wave, bases) = ([], 0);
            }
        }

        var alone = places
            .Where(place => place.Unitig < 0)
            .Select(place => DraftContig.Alone(place.Read.Read, letters));
        drafts.Add(alone);
    }
}
