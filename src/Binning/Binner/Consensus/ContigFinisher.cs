using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>Takes the last consensus of some contigs, and keeps the parts that reads bear out.</summary>
/// <param name="graph">The reads.</param>
/// <param name="sampleOf">Each read's sample, or −1 for one that does not count.</param>
/// <param name="run">The threads that share the tiles.</param>
internal sealed class ContigFinisher(AssemblyGraph graph, Func<int, int> sampleOf, RunContext run)
{
    private readonly ReadLetters all = graph.Letters;
    private readonly int spacing = graph.Noise.Long.Sampling.Spacing;

    /// <summary>Contigs of any length. Those that are too small to be written are only trimmed.</summary>
    public List<FinishedContig> Finish(List<DraftContig> drafts)
    {
        var isLarge = drafts.ToLookup(draft => draft.IsSolid && draft.Length >= FinishedContig.MinLength);
        List<DraftContig> large = [.. run.Map([.. isLarge[true]], WithoutCopies)];
        if (all.Kinds.HasLong)
        {
            var polishers = run.ForEachWorker(() => new WindowPolisher(all, spacing));
            large = WindowPolisher.Polish(large, Tuning.Consensus.RoundsOfLongReads, polishers, run);
        }

        // Short reads have the last word. The errors of long reads hide each other, so they take two rounds.
        large = all.Kinds is { HasLong: true, HasShort: true } ? Align(large).ConvertAll(one => one.Contig) : large;
        var small = isLarge[false].Select(draft => new FinishedContig(draft, []));
        return [.. run.Map([.. run.Map(Align(large), KnownParts).SelectMany(own => own), .. small], Trimmed)];
    }

    /// <summary>Contigs whose letters are settled, with their reads' exact places and the pileup.</summary>
    public List<FinishedContig> PileUp(List<DraftContig> contigs) =>
        Align([.. run.Map(contigs, WithoutCopies)], keepsLetters: true);

    private static FinishedContig Slice(FinishedContig whole, Interval part, IEnumerable<PlacedRead> reads) =>
        new(
            whole.Contig.Slice(part, reads),
            [.. whole.Pileup.Select(sample => sample.Within(part)).Where(sample => sample.Covered.Length > 0)]
        );

    /// <summary>A read counts where its middle lies, and only lends its bases to the other parts.</summary>
    private static List<FinishedContig> KnownParts(FinishedContig whole)
    {
        var parts = new List<FinishedContig>();
        foreach (var range in whole.Contig.Letters.AsSpan().Split(Dna.Unknown))
        {
            var part = new Interval(range.Start.Value, range.End.Value);
            var reads = whole
                .Contig.ReadsOver(part)
                .Select(read => read with { IsBorrowed = read.IsBorrowed || !part.Holds(read.Span.Middle) });
            if (part.Length > 0)
            {
                parts.Add(part.Length == whole.Contig.Length ? whole : Slice(whole, part, reads));
            }
        }

        return parts;
    }

    private static FinishedContig Trimmed(FinishedContig whole) =>
        whole.Contig.IsCircular ? whole : Slice(whole, whole.Contig.WithoutTips, whole.Contig.Reads);

    /// <summary>A read that was borrowed from a contig which has since been joined on would vote twice.</summary>
    private static DraftContig WithoutCopies(DraftContig contig)
    {
        var borrowed = contig.Reads.Where(read => read.IsBorrowed).Select(read => read.Read).ToHashSet();
        if (borrowed.Count == 0)
        {
            return contig;
        }

        var copies = contig
            .Reads.Where(read => borrowed.Contains(read.Read))
            .OrderBy(read => read.IsBorrowed)
            .ToLookup(read => read.Read);
        var seen = new HashSet<PlacedRead>();
        var reads = contig.Reads.Where(read => !read.IsBorrowed || (IsFirstCopy(read) && seen.Add(read))).ToList();
        return new DraftContig(contig.Letters, reads) { IsCircular = contig.IsCircular };

        bool IsFirstCopy(PlacedRead read) =>
            copies[read.Read].FirstOrDefault(copy => copy.Span.Within(read.Span).Length >= 0, read) == read;
    }

    private List<FinishedContig> Align(List<DraftContig> contigs, bool keepsLetters = false)
    {
        var workers = run.ForEachWorker(() =>
            new LastAlignment(all, spacing, sampleOf) { KeepsLetters = keepsLetters }
        );
        var tiles = Tiles.Map(contigs, (worker, one, tile) => workers[worker].Of(one, tile), run);
        return [.. run.Map([.. contigs.Zip(tiles)], one => Joined(one.First, one.Second))];
    }

    private FinishedContig Joined(DraftContig contig, FinishedTile[] tiles)
    {
        var longReads = contig.Reads.FindAll(read => all.IsLong(read.Read));
        var ofLong = new DraftContig(contig.Letters, longReads) { IsCircular = contig.IsCircular };
        var joined = Tiles.Joined(ofLong, Array.ConvertAll(tiles, tile => tile.Letters));
        var end = 0;
        var placed = Array.ConvertAll(tiles, tile => (Start: (end += tile.Letters.Length) - tile.Letters.Length, tile));
        return new FinishedContig(
            joined.With([.. placed.SelectMany(one => one.tile.Reads, (one, read) => read.Shifted(one.Start))]),
            SamplePileup.Joined(placed.Select(one => ((long)one.Start, one.tile.Pileup)))
        );
    }
}
