using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// Aligns the short reads of a contig with it, and takes their consensus by a vote. Each thread needs its own.
/// </summary>
internal sealed class Polisher(ReadLetters all, Wavefront aligner)
{
    // A vote weighs the log odds that its base is right, in tenths.
    private const double WeightPerNat = 10;

    // A read with 2 to 5% errors weighs less than this. Any two weigh more.
    private const int MinFinalWeight = 40;

    // One or two long reads give way to a short one. More weigh this much more together, but they share their errors:
    // however many they are, they give way to two short reads.
    private const int WeightOfLongConsensus = 28;

    // The index holds no qualities. But on any short-read instrument errors rise along a read, and so each quarter of
    // it weighs this much less than the first. That decides between two reads that disagree.
    private static readonly int[] LossOfQuarter = [0, 2, 6, 12];

    // So many differences for each base of a read that fails to align: it is probably not from here.
    private const double DifferencesPerClippedBase = 0.25;

    private readonly ReadRealigner realigner = new(aligner);

    /// <summary>
    /// The consensus, with each read's exact place and its fit. An N stands where no read has a base.
    /// </summary>
    /// <param name="contig">Its reads must lie about in their places.</param>
    /// <param name="isFinal">Whether an N also stands where the only read is a poor one.</param>
    public DraftContig Polish(DraftContig contig, bool isFinal = false)
    {
        var pileup = new Pileup(contig.Letters, isFinal ? MinFinalWeight : 1);
        var shift = ReadKind.Of(contig.LongestRead).Shift;
        CoverWithLongReads(contig, pileup);
        var placed = new List<PlacedRead>(contig.Reads.Count);
        foreach (var read in contig.IsCircular ? contig.Reads.Where(read => read.End > contig.Length) : [])
        {
            Vote(read.In(new Pose(-contig.Length, isReverse: false)), contig.Letters, shift, pileup);
        }

        for (var i = 0; i < contig.Reads.Count; i++)
        {
            all.Prefetch(contig.Reads, i);
            pileup.Pass(contig.Reads[i].Start - (2 * shift));
            placed.Add(Vote(contig.Reads[i], contig.Letters, shift, pileup));
        }

        var consensus = pileup.Finish();
        for (var i = 0; i < placed.Count; i++)
        {
            placed[i] = placed[i].At(new Interval(pileup.Moved(placed[i].Start), pileup.Moved(placed[i].End)));
        }

        return new DraftContig(consensus, placed) { IsCircular = contig.IsCircular };
    }

    private static int LossAt(int offset, int length, bool isReverse) =>
        LossOfQuarter[isReverse ? ^(1 + QuarterOf(offset, length)) : QuarterOf(offset, length)];

    private static int QuarterOf(int offset, int length) =>
        Math.Clamp(offset * LossOfQuarter.Length / length, 0, LossOfQuarter.Length - 1);

    private void CoverWithLongReads(DraftContig contig, Pileup pileup)
    {
        var whole = new Interval(0, contig.Length);
        var reads = all.Kinds.HasLong ? contig.ReadsAround(whole) : [];
        var spans = reads.Where(read => all.IsLong(read.Read)).Select(read => read.Span.Within(whole));
        var steps = spans.SelectMany(span => new[] { (Place: span.Start, Change: 1), (Place: span.End, Change: -1) });
        var (last, depth) = (0, 0);
        foreach (var (place, change) in steps.Order())
        {
            var weight = MinFinalWeight + (depth >= DraftContig.MinSolidReads ? WeightOfLongConsensus : 0);
            pileup.Cover(new Interval(last, place), depth > 0 ? weight : 0);
            (last, depth) = (place, depth + change);
        }
    }

    private PlacedRead Vote(PlacedRead read, byte[] contig, int shift, Pileup pileup)
    {
        if (all.IsLong(read.Read))
        {
            return read;
        }

        var letters = all.Of(read);
        realigner.Align(letters, contig, read.Start, shift);
        if (realigner.Blocks.Count == 0)
        {
            return read with { Fit = ReadFit.Clipped };
        }

        var (first, last) = (realigner.Blocks[0], realigner.Blocks[^1]);
        var (before, after) = (first.OnRead.Start, letters.Length - last.OnRead.End);
        read = read.At(new Interval(first.OnContig.Start - before, last.OnContig.End + after));
        var aligned = 0;
        foreach (var block in realigner.Blocks)
        {
            aligned += block.OnRead.Length;
        }

        // What sticks out of the contig is not held against the read's vote. One difference may be the contig's error.
        var inside = Math.Max(1, letters.Length - Math.Max(0, -read.Start) - Math.Max(0, read.End - contig.Length));
        var differences = realigner.Edits.Count + (DifferencesPerClippedBase * Math.Max(0, inside - aligned));
        var kind = ReadKind.Short;
        var errorRate = Math.Clamp((differences - 1) / inside, kind.OfBestReads, DifferencesPerClippedBase);
        AddVotes(read, letters, (int)(WeightPerNat * Math.Log((Dna.Size - 1) / errorRate)), pileup);

        var isWhole = Math.Max(before, after) <= kind.Overhang && realigner.Blocks.Count == 1;
        return read with
        {
            Fit =
                !isWhole ? ReadFit.Clipped
                : realigner.Edits.Count > kind.OfGoodReads * aligned ? ReadFit.Loose
                : ReadFit.Close,
        };
    }

    private void AddVotes(PlacedRead read, byte[] letters, int weight, Pileup pileup)
    {
        var span = read.Span.Length;
        foreach (var block in realigner.Blocks)
        {
            for (var from = block.OnContig.Start; from < block.OnContig.End;)
            {
                var quarters = QuarterOf(from - read.Start, span) + 1;
                var quarterEnd = read.Start + (((quarters * span) + LossOfQuarter.Length - 1) / LossOfQuarter.Length);
                var to = Math.Min(block.OnContig.End, quarterEnd);
                pileup.Cover(new Interval(from, to), WeightAt(from));
                from = to;
            }
        }

        var edits = realigner.Edits;
        for (var i = 0; i < edits.Count; i++)
        {
            var edit = edits[i];
            if (edit.TargetBases > 0)
            {
                pileup.Replace(edit.Target, edit.QueryBases > 0 ? letters[edit.Query] : null, WeightAt(edit.Target));
                continue;
            }

            for (; i + 1 < edits.Count && edits[i + 1].TargetBases == 0 && edits[i + 1].Target == edit.Target; i++) { }

            pileup.Insert(edit.Target, letters.AsSpan(edit.Query..(edits[i].Query + 1)), WeightAt(edit.Target));
        }

        int WeightAt(int position) => weight - LossAt(position - read.Start, span, read.IsReverse);
    }
}
