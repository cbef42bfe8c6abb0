using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Lays the long reads of one species out again, without the overlaps whose alleles disagree. Each unitig is then of
/// one strain, or of several where those are alike for longer than a read.
/// </summary>
/// <param name="graph">The reads.</param>
/// <param name="numbers">Those of the species, the longest first.</param>
/// <param name="sites">Their alleles, in that order.</param>
internal sealed class PhasedLayout(BinnedGraph graph, List<int> numbers, LongReadSites sites)
{
    private readonly ReadLetters all = graph.Graph.Letters;
    private readonly NoiseProbe noise = graph.Graph.Noise.Long;
    private readonly Genotype[] genotypes = sites.OfReads;

    /// <summary>
    /// Unitigs with their consensus, and the alleles that their reads agree on: in all, and at each end.
    /// </summary>
    public List<(DraftContig Draft, Genotype Genotype, Genotype[] Ends)> Unitigs(RunContext run)
    {
        using var scope = new DisposalScope();
        var (reads, tableBytes) = (all.TextsOf(numbers), BinnerNeeds.KmerDirectoryBytes(graph.Index));
        var unitigs = LayOut(reads, tableBytes, scope, run);
        var spelled = new Genotype[unitigs.Count];
        run.For(unitigs.Count, unitig => spelled[unitig] = sites.GenotypeOf(unitigs.Texts.Whole(unitig)));
        var table = new KmerDirectory(unitigs.Texts, noise.Sampling, minCopies: 1, tableBytes, scope, run);
        var places = ChainFinder.ForEach(table, reads, PlaceOf, "phasing long reads", run).ToList();
        var drafts = places
            .Where(place => place.Unitig >= 0)
            .GroupBy(place => place.Unitig, place => place.Read)
            .Select(own => unitigs.Unpack(own.Key, [.. own]))
            .SelectMany(draft => draft.CoveredBy(draft.Reads))
            .Where(draft => draft.IsSolid);
        var polishers = run.ForEachWorker(() => new WindowPolisher(all, noise.Sampling.Spacing));
        var ofRead = numbers.Zip(genotypes).ToDictionary();
        return WindowPolisher
            .Polish([.. drafts], Tuning.Consensus.RoundsOfDrafts, polishers, run)
            .ConvertAll(draft => (draft, Of(draft.Reads, least: 2), EndsOf(draft)));

        Genotype Of(IEnumerable<PlacedRead> own, int least) => Agreed(own.Select(read => ofRead[read.Read]), least);

        Genotype[] EndsOf(DraftContig draft) =>
            [
                .. from end in draft.IsCircular ? [] : new[] { 0, draft.Length }
                select Of(draft.ReadsOver(new Interval(end, end).Widened(Tuning.Strains.EndOfUnitig)), least: 1),
            ];

        // Of the chains that hold about as much of the read as any, the one whose unitig has its alleles.
        (int Unitig, PlacedRead Read) PlaceOf(int read, List<Chain> chains)
        {
            var longest = chains.Select(chain => chain.OnQuery.Length).DefaultIfEmpty().Max();
            var best = chains
                .Where(chain => 2 * chain.OnQuery.Length > longest)
                .OrderBy(chain => genotypes[read].IsOtherStrain(spelled[chain.Target], noise.ErrorRate))
                .ThenByDescending(chain => chain.Score - (Tuning.Strains.BasesPerConflict * ConflictsWith(chain)));
            return unitigs.Place(numbers[read], reads.Lengths[read], [.. best.Take(1)]);

            int ConflictsWith(Chain chain) => genotypes[read].Compare(spelled[chain.Target]).Conflicts;
        }
    }

    /// <summary>The alleles that enough reads have, and more than twice as many as have another.</summary>
    private static Genotype Agreed(IEnumerable<Genotype> reads, int least)
    {
        var counts = reads.SelectMany(read => read.Alleles).CountBy(allele => allele).ToDictionary();
        return Genotype.Of(
            from allele in counts
            let atSite = Enumerable.Range(allele.Key & ~Dna.CodeMask, Dna.Size).Sum(counts.GetValueOrDefault)
            where allele.Value >= least && allele.Value > 2 * (atSite - allele.Value)
            select allele.Key
        );
    }

    private UnitigSet LayOut(Texts reads, long tableBytes, DisposalScope scope, RunContext run)
    {
        using var scratch = new DisposalScope();
        var table = new KmerDirectory(reads, noise.Sampling, minCopies: 2, tableBytes, scratch, run);
        var overlaps = new ReadOverlaps(
            reads,
            table,
            read => graph.Graph.Qc.Molecules.Of(all.InIndex(numbers[read])),
            chain => !genotypes[chain.Query].IsOtherStrain(genotypes[chain.Target], noise.ErrorRate),
            scratch,
            run
        );
        var parts = new Texts(
            [.. overlaps.Parts.Select(part => part.Length)],
            (part, bases) => reads.Spell(overlaps.Parts[part].Read, overlaps.Parts[part].Slice(bases).Bases)
        );
        var best = new BestOverlapGraph(overlaps);
        var paths = new Unitigs(best, new ForkResolver(best).Resolve(), parts, noise.Sampling);
        return new UnitigSet(paths.All(), graph.Index.LongestRead, scope);
    }
}
