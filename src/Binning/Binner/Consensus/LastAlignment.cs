using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>A tile after its last alignment. Positions count from its start.</summary>
/// <param name="Letters">Its consensus, with an N where no read has a base.</param>
/// <param name="Reads">The short reads that start in it, with their exact places.</param>
/// <param name="Pileup">The samples that cover some of it, in order.</param>
internal sealed record FinishedTile(byte[] Letters, List<PlacedRead> Reads, SamplePileup[] Pileup);

/// <summary>
/// Aligns every read of a tile once, and takes from that its consensus, the places that give its depth, and each
/// sample's pileup. Each thread needs its own.
/// </summary>
/// <param name="all">The reads.</param>
/// <param name="spacing">One k-mer in so many anchors the alignments of long reads.</param>
/// <param name="sampleOf">Each read's sample, or −1 for one that does not count.</param>
internal sealed class LastAlignment(ReadLetters all, int spacing, Func<int, int> sampleOf)
{
    // Reads are aligned this far beyond the tile, which holds all of a short one.
    private const int Margin = ReadKind.LongRead;

    private readonly ReadMapper mapper = new(all, spacing);
    private readonly Dictionary<int, PlacedRead> paired = [];
    private readonly HashSet<int> copies = [];
    private readonly HashSet<(int Sample, int One, int Other)> molecules = [];
    private readonly byte[] room = new byte[ReadKind.LongRead];
    private Polisher? polisher;

    /// <summary>Whether the contig stays as it is, as one strain's does under the reads of all.</summary>
    public bool KeepsLetters { get; init; }

    public FinishedTile Of(DraftContig contig, Interval tile)
    {
        var range = contig.Clamp(tile.Widened(Margin));
        var reads = contig.ReadsAround(tile.Widened(ReadKind.Short.Shift)).Select(read => read.Shifted(-range.Start));
        var (draft, core) = (new DraftContig(contig.Around(range), [.. reads]), tile.Shifted(-range.Start));
        var (samples, ofLongReads) = (new SortedDictionary<int, ReadColumns>(), new ReadColumns(0, draft.Letters));
        NoteMates(draft);

        polisher ??= new Polisher(all, mapper);
        var (consensus, places, moved, changed) = polisher.Polish(draft, AddShort);
        foreach (var read in draft.Reads.Where(read => all.IsLong(read.Read) && IsFromHere(read)))
        {
            if (mapper.Align(read) is { } aligned)
            {
                ColumnsOf(read).Add(aligned, core, levels: [], read.IsReverse);
                ofLongReads.Add(aligned, all.Kinds.HasShort ? core : default, levels: [], read.IsReverse);
            }
        }

        changed = changed.FindAll(site => core.Holds(site) && IsChanged(site));
        if (KeepsLetters || IsOtherStrain(changed, ofLongReads))
        {
            (consensus, places, moved, changed) = (draft.Letters, draft.Reads, position => position, []);
        }

        var kept = new Interval(moved(core.Start), moved(core.End));
        var sites = samples.Values.SelectMany(sample => sample.Finish()).Union(changed).Order().ToList();
        sites.RemoveAll(site => !IsKept(site) || !samples.Values.Any(sample => Differs(At(sample, site))));
        var pileups = samples.Values.Select(sample =>
            sample.Summary(sites.Select(site => At(sample, site)).OfType<Alleles>(), site => moved(site) - kept.Start)
        );
        var own = places.Where((read, i) => !all.IsLong(read.Read) && StartsHere(draft.Reads[i]));
        return new FinishedTile(
            consensus[kept.Start..kept.End],
            [.. own.Select(read => read.Shifted(-kept.Start))],
            [.. pileups.Where(sample => sample.Covered.Length > 0)]
        );

        ReadColumns ColumnsOf(PlacedRead read) =>
            sampleOf(read.Read) is var sample && samples.TryGetValue(sample, out var columns)
                ? columns
                : samples[sample] = new ReadColumns(sample, draft.Letters);

        void AddShort(PlacedRead read, AlignedRead aligned, ReadOnlySpan<byte> levels)
        {
            if (
                IsFromHere(read)
                && !copies.Contains(read.Read)
                && aligned.Edits.Count <= Tuning.Consensus.MaxPileupDivergence * aligned.Block.OnRead.Length
            )
            {
                ColumnsOf(read).Add(aligned, WithoutBetterMate(read).Within(core), levels, read.IsReverse);
            }
        }

        // An insertion before a base lies between where it and the next have gone, and the base comes last.
        bool IsKept(int site) => moved(site + 1) > moved(site) && LetterAt(site) != Dna.Unknown;
        byte LetterAt(int site) => consensus[moved(site + 1) - 1];
        bool IsChanged(int site) => IsKept(site) && LetterAt(site) != draft.Letters[site];
        Alleles? At(ReadColumns sample, int site) => sample.At(site, moved(site + 1) - 1 - kept.Start, LetterAt(site));
        static bool Differs(Alleles? bases) => bases is { } site && site.Called != 1 << site.Own;

        bool StartsHere(PlacedRead read) =>
            (read.Start >= core.Start || (range.Start == tile.Start && !contig.IsCircular)) && read.Start < core.End;
    }

    private static bool IsOtherStrain(List<int> changed, ReadColumns ofLongReads)
    {
        ofLongReads.Finish();
        var sure = changed.Count(site => ofLongReads.AgreementAt(site) >= Tuning.Consensus.MinAgreementOfLongReads);
        return sure >= Tuning.Consensus.MinBasesOfOtherStrain && 2 * sure > changed.Count;
    }

    /// <summary>A read may be from another copy of a repeat, or from a relative.</summary>
    private bool IsFromHere(PlacedRead read) =>
        read is { Fit: not ReadFit.Clipped, IsInRepeat: false, IsBorrowed: false } && sampleOf(read.Read) >= 0;

    /// <summary>Two pairs of one sample with the same two ends are PCR copies of one molecule.</summary>
    private void NoteMates(DraftContig draft)
    {
        paired.Clear();
        copies.Clear();
        molecules.Clear();
        foreach (var read in draft.Reads.Where(read => all.MateOf(read.Read) != read.Read && IsFromHere(read)))
        {
            paired[read.Read] = read;
            if (
                paired.TryGetValue(all.MateOf(read.Read), out var mate)
                && !molecules.Add(
                    (
                        sampleOf(read.Read),
                        Math.Min(read.Pose.Bits, mate.Pose.Bits),
                        Math.Max(read.Pose.Bits, mate.Pose.Bits)
                    )
                )
            )
            {
                copies.UnionWith([read.Read, mate.Read]);
            }
        }
    }

    /// <summary>
    /// Mates are one molecule. Where they overlap, only the one with the better qualities there counts.
    /// </summary>
    private Interval WithoutBetterMate(PlacedRead read)
    {
        if (!paired.TryGetValue(all.MateOf(read.Read), out var mate) || mate.Span.Within(read.Span).Length <= 0)
        {
            return read.Span;
        }

        var both = mate.Span.Within(read.Span);
        return (LevelsIn(read, both), read.Read).CompareTo((LevelsIn(mate, both), mate.Read)) < 0 ? read.Span
            : both.Start - read.Start >= read.End - both.End ? read.Span with { End = both.Start }
            : read.Span with { Start = both.End };
    }

    private int LevelsIn(PlacedRead read, Interval bases)
    {
        var levels = all.LevelsOf(read, room);
        var (inside, sum) = (bases.Shifted(-read.Start).Within(new Interval(0, levels.Length)), 0);
        for (var i = inside.Start; i < inside.End; i++)
        {
            sum += levels[i];
        }

        return sum;
    }
}
