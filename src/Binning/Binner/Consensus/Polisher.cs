using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>What a vote makes of a contig.</summary>
/// <param name="Letters">The consensus, with an N where no read has a base.</param>
/// <param name="Reads">The contig's reads in their order, with their new places.</param>
/// <param name="Moved">Where each position of the contig has gone.</param>
/// <param name="Changed">The positions of the contig at which the vote has changed it.</param>
internal sealed record Polished(byte[] Letters, List<PlacedRead> Reads, Func<int, int> Moved, List<int> Changed);

/// <summary>Is shown a read with its new place and fit, its alignment, and the levels of its qualities.</summary>
internal delegate void AlignmentVisitor(PlacedRead read, AlignedRead aligned, ReadOnlySpan<byte> levels);

/// <summary>
/// Aligns the short reads of a linear contig with it, and takes their consensus by a vote. Each thread needs its own.
/// </summary>
internal sealed class Polisher(ReadLetters all, ReadMapper mapper)
{
    // A vote weighs the log odds that its base is right, in tenths.
    private const double WeightPerNat = 10;

    // On any short-read instrument errors rise along a read, and so each quarter of it weighs this much less than the
    // first. Where the index has qualities, each level of those loses more.
    private static readonly int[] LossOfQuarter = [0, 2, 6, 12];
    private static readonly Vector128<byte> LossOfLevel = Vector128.Create<byte>([0, 10, 30, 40, .. new byte[12]]);

    // Each has room for a last vector.
    private readonly byte[] room = new byte[ReadKind.LongRead + Vector128<byte>.Count];
    private readonly byte[] weightsOfBases = new byte[ReadKind.LongRead + Vector128<byte>.Count];

    /// <summary>The consensus, with each read's exact place and its fit.</summary>
    /// <param name="contig">Its reads must lie about in their places.</param>
    /// <param name="visit">Is shown each short read that aligns.</param>
    public Polished Polish(DraftContig contig, AlignmentVisitor? visit = null)
    {
        var pileup = new Pileup(contig.Letters);
        var shift = contig.Kind.Shift;
        mapper.Restart(contig.Letters, shift);
        CoverWithLongReads(contig, pileup);
        var placed = new List<PlacedRead>(contig.Reads.Count);
        for (var i = 0; i < contig.Reads.Count; i++)
        {
            var read = contig.Reads[i];
            all.Prefetch(contig.Reads, i);
            pileup.Pass(read.Start - (2 * shift));
            placed.Add(all.IsLong(read.Read) ? read : Vote(read, contig.Length, pileup, visit));
        }

        var consensus = pileup.Finish();
        foreach (ref var read in CollectionsMarshal.AsSpan(placed))
        {
            read = read.At(new Interval(pileup.Moved(read.Start), pileup.Moved(read.End)));
        }

        return new Polished(consensus, placed, pileup.Moved, pileup.Changed);
    }

    private static void AddVotes(AlignedRead aligned, ReadOnlySpan<byte> weights, Pileup pileup)
    {
        var (edits, next) = (aligned.Edits, 0);
        foreach (var (onRead, onContig) in aligned.Blocks)
        {
            // Between two indels, a base of the read lies this far along the contig.
            var (from, lead) = (onRead.Start, onContig.Start - onRead.Start);
            for (; next < edits.Count && edits[next].Query + edits[next].QueryBases <= onRead.End; next++)
            {
                var edit = edits[next];
                var own = weights[Math.Min(edit.Query, weights.Length - 1)];
                if (edit.QueryBases != edit.TargetBases)
                {
                    pileup.Cover(from + lead, weights[from..Math.Max(from, edit.Query)]);
                    pileup.Cover(new Interval(edit.Target, edit.Target + edit.TargetBases), own);
                    for (; edit.TargetBases == 0 && next + 1 < edits.Count && GoesOn(edits[next + 1], edit); next++) { }
                    from = edits[next].Query + edit.QueryBases;
                    lead = edit.Target + edit.TargetBases - from;
                }

                if (edit.TargetBases == 0)
                {
                    pileup.Insert(edit.Target, aligned.Letters.AsSpan(edit.Query..from), own);
                }
                else
                {
                    pileup.Replace(edit.Target, edit.QueryBases > 0 ? aligned.Letters[edit.Query] : null, own);
                }
            }

            pileup.Cover(from + lead, weights[from..Math.Max(from, onRead.End)]);
        }

        static bool GoesOn(Edit next, Edit insertion) => next.TargetBases == 0 && next.Target == insertion.Target;
    }

    /// <summary>The weight of each base of the read whose levels were spelt last. None is below 1.</summary>
    private Span<byte> WeightsOf(int length, bool isReverse, int best)
    {
        for (var (quarter, from) = (0, 0); quarter < LossOfQuarter.Length; quarter++)
        {
            var end = (((quarter + 1) * length) + LossOfQuarter.Length - 1) / LossOfQuarter.Length;
            var most = Vector128.Create((byte)Math.Max(0, best - LossOfQuarter[isReverse ? ^(1 + quarter) : quarter]));
            var byLevel = Vector128.Max(Vector128<byte>.One, most - Vector128.Min(most, LossOfLevel));
            for (; from < end; from += Vector128<byte>.Count)
            {
                Vector128.ShuffleNative(byLevel, Vector128.Create(room, from)).CopyTo(weightsOfBases, from);
            }

            from = end;
        }

        return weightsOfBases.AsSpan(0, length);
    }

    private void CoverWithLongReads(DraftContig contig, Pileup pileup)
    {
        var whole = new Interval(0, contig.Length);
        var reads = all.Kinds.HasLong ? contig.ReadsOver(whole) : [];
        var spans = reads.Where(read => all.IsLong(read.Read)).Select(read => read.Span.Within(whole));
        var steps = spans.SelectMany(span => new[] { (Place: span.Start, Change: 1), (Place: span.End, Change: -1) });
        var (last, depth) = (0, 0);
        foreach (var (place, change) in steps.Order())
        {
            var weight =
                depth >= DraftContig.MinSolidReads
                    ? Tuning.Consensus.WeightOfLongConsensus
                    : Tuning.Consensus.WeightOfLongRead;
            pileup.Cover(new Interval(last, place), depth > 0 ? weight : 0);
            (last, depth) = (place, depth + change);
        }
    }

    private PlacedRead Vote(PlacedRead read, int length, Pileup pileup, AlignmentVisitor? visit)
    {
        if (mapper.Align(read) is not { } aligned)
        {
            return read with { Fit = ReadFit.Clipped };
        }

        var levels = all.LevelsOf(read, room);
        var (bases, differences, kind) = (0, 0.0, ReadKind.Short);
        foreach (var block in aligned.Blocks)
        {
            bases += block.OnRead.Length;
        }

        foreach (var edit in aligned.Edits)
        {
            var isPoor = levels[Math.Min(edit.Query, levels.Length - 1)] >= Qualities.Poor;
            differences += isPoor ? Tuning.Consensus.DifferencesPerPoorBase : 1;
        }

        var clipped = Math.Max(aligned.Block.OnRead.Start, levels.Length - aligned.Block.OnRead.End);
        read = read.At(aligned.Span) with
        {
            Fit =
                clipped > kind.Overhang || aligned.Blocks.Count > 1 ? ReadFit.Clipped
                : differences > kind.OfGoodReads * bases ? ReadFit.Loose
                : ReadFit.Close,
        };

        // What sticks out of the contig is not held against the read's vote. One difference may be the contig's error.
        var inside = Math.Max(1, levels.Length - Math.Max(0, -read.Start) - Math.Max(0, read.End - length));
        differences += Tuning.Consensus.DifferencesPerClippedBase * Math.Max(0, inside - bases);
        var errorRate = Math.Clamp(
            (differences - 1) / inside,
            kind.OfBestReads,
            Tuning.Consensus.DifferencesPerClippedBase
        );
        var best = (int)(WeightPerNat * Math.Log((Dna.Size - 1) / errorRate));
        AddVotes(aligned, WeightsOf(levels.Length, read.IsReverse, best), pileup);
        visit?.Invoke(read, aligned, levels);
        return read;
    }
}
