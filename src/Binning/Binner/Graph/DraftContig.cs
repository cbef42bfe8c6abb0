using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Graph;

/// <summary>A contig that is still being worked on: its sequence, and its reads from left to right.</summary>
internal sealed class DraftContig
{
    /// <summary>Fewer reads may be one molecule: a pair, a chimera, or junk.</summary>
    public const int MinSolidReads = 3;

    private readonly (int Left, int Right) tips;

    /// <summary>Takes over the reads, and sorts them.</summary>
    public DraftContig(byte[] letters, List<PlacedRead> reads)
    {
        (Letters, Reads) = (letters, reads);
        var (isSorted, own) = (true, 0);
        var (lastEnd, nextToLastEnd) = (int.MinValue, int.MinValue);
        var all = CollectionsMarshal.AsSpan(reads);
        for (var i = 0; i < all.Length; i++)
        {
            var read = all[i];
            LongestRead = Math.Max(LongestRead, read.Span.Length);
            isSorted &= i == 0 || all[i - 1].Start <= read.Start;
            (own, Bases) = read.IsBorrowed ? (own, Bases) : (own + 1, Bases + read.Span.Length);
            (lastEnd, nextToLastEnd) = (Math.Max(lastEnd, read.End), Math.Clamp(read.End, nextToLastEnd, lastEnd));
        }

        if (!isSorted)
        {
            all.Sort();
        }

        IsSolid = own >= MinSolidReads;
        tips =
            all.Length > 1
                ? (Math.Clamp(all[1].Start, 0, Length), Length - Math.Clamp(nextToLastEnd, 0, Length))
                : default;
    }

    /// <summary>Capitals. An N stands where no read has a base.</summary>
    public byte[] Letters { get; }

    public List<PlacedRead> Reads { get; }

    public int Length => Letters.Length;

    public int LongestRead { get; }

    public ReadKind Kind => ReadKind.Of(LongestRead);

    /// <summary>Whether it has enough reads of its own to be a part of a genome.</summary>
    public bool IsSolid { get; }

    /// <summary>Those of its own reads.</summary>
    public long Bases { get; }

    public double Depth => (double)Bases / Math.Max(1, Length);

    public Coverage Coverage => new(Length, Depth);

    /// <summary>Whether the last base is followed by the first. A read may then run on past the end.</summary>
    public bool IsCircular { get; init; }

    /// <summary>The pose that turns the contig round.</summary>
    public Pose Turn => new(Length, isReverse: true);

    /// <summary>The contig of a single read.</summary>
    public static DraftContig Alone(int read, ReadLetters all)
    {
        var alone = new PlacedRead(read, 0, all.LengthOf(read), IsReverse: false);
        return new DraftContig(all.Of(alone), [alone]);
    }

    /// <summary>Two lists of reads that run from left to right, as one.</summary>
    public static List<PlacedRead> Merged(List<PlacedRead> one, List<PlacedRead> other)
    {
        var merged = new List<PlacedRead>(one.Count + other.Count);
        for (int i = 0, j = 0; merged.Count < one.Count + other.Count;)
        {
            merged.Add(j == other.Count || (i < one.Count && one[i].Start <= other[j].Start) ? one[i++] : other[j++]);
        }

        return merged;
    }

    /// <summary>The bases at one end that only one of several reads covers.</summary>
    public int TipAt(bool isRight) => isRight ? tips.Right : tips.Left;

    /// <summary>
    /// What lies between its tips. A tip has no second read to correct it, and is where adapters and chimeras would
    /// show. A circle has none, and a lone read stays whole.
    /// </summary>
    public Interval WithoutTips =>
        !IsCircular && tips.Left + tips.Right < Length ? new(tips.Left, Length - tips.Right) : new(0, Length);

    /// <summary>So many bases at one end, on the strand that leaves by it.</summary>
    public byte[] Tail(bool isRight, int length) =>
        isRight ? Letters[^length..] : Dna.ReverseComplement(Letters.AsSpan(0, length));

    /// <summary>The same contig with more reads, which are sorted on the way.</summary>
    public DraftContig With(List<PlacedRead> more)
    {
        CollectionsMarshal.AsSpan(more).Sort();
        return new DraftContig(Letters, Merged(Reads, more)) { IsCircular = IsCircular };
    }

    /// <summary>The other strand.</summary>
    public DraftContig Reversed()
    {
        var reads = Reads.ConvertAll(read => read.In(Turn));
        reads.Reverse();
        return new DraftContig(Dna.ReverseComplement(Letters), reads) { IsCircular = IsCircular };
    }

    /// <summary>The reads that have a base in some range, from left to right.</summary>
    public IEnumerable<PlacedRead> ReadsOver(Interval range)
    {
        var first = BinarySearch.FirstFailing(Reads.Count, i => Reads[i].Start < range.Start - LongestRead);
        for (var i = first; i < Reads.Count && Reads[i].Start < range.End; i++)
        {
            if (Reads[i].End > range.Start)
            {
                yield return Reads[i];
            }
        }
    }

    /// <summary>The same; but on a circle, a read comes once for each turn in which it passes the range.</summary>
    public IEnumerable<PlacedRead> ReadsAround(Interval range) =>
        from turn in IsCircular ? Enumerable.Range(-1, 3 + (LongestRead / Length)) : [0]
        let shift = new Pose(turn * Length, isReverse: false)
        from read in ReadsOver(shift.Of(range))
        select read.In(shift.Inverse);

    /// <summary>As much of a range as has bases: on a circle, all of it.</summary>
    public Interval Clamp(Interval range) => IsCircular ? range : range.Within(new Interval(0, Length));

    /// <summary>Some bases. On a circle they may lie before its start and past its end.</summary>
    public byte[] Around(Interval range)
    {
        var letters = new byte[range.Length];
        for (int done = 0, count; done < letters.Length; done += count)
        {
            var start = Turned(range.Start + done);
            count = Math.Min(letters.Length - done, Length - start);
            Letters.AsSpan(start, count).CopyTo(letters.AsSpan(done));
        }

        return letters;
    }

    /// <summary>By its own reads, in as much of a range as lies within it.</summary>
    public double DepthOver(Interval range)
    {
        range = range.Within(new Interval(0, Length));
        var own = ReadsOver(range).Where(read => !read.IsBorrowed);
        return own.Sum(read => (double)read.Span.Within(range).Length) / Math.Max(1, range.Length);
    }

    /// <summary>
    /// The molecules that are read from well before a position to well after it. PCR copies count once.
    /// </summary>
    /// <param name="position">The position.</param>
    /// <param name="enough">No more are counted, since an rRNA may have many thousands.</param>
    public int MoleculesAcross(int position, int enough)
    {
        var junction = new Interval(position, position).Widened(Kind.Overhang);
        return ReadsAround(junction)
            .Where(read => read.Fit != ReadFit.Clipped && read.Span.Holds(junction))
            .DistinctBy(read => read.Pose.Bits)
            .Take(enough)
            .Count();
    }

    /// <summary>Some of the bases, with some of the reads.</summary>
    public DraftContig Slice(Interval range, IEnumerable<PlacedRead> reads) =>
        new(
            Letters[range.Start..range.End],
            [.. reads.Select(read => read.Shifted(-range.Start))]
        );

    /// <summary>
    /// The pieces that end at some ascending positions. A read goes to the piece in which it ends, give or take a
    /// margin, so that each piece overlaps the one before it by up to a read.
    /// </summary>
    /// <remarks>A circle is opened at the first, and not at its origin.</remarks>
    public IEnumerable<DraftContig> CutAt(List<int> cuts, int margin) =>
        IsCircular ? OpenedAt(cuts[0], margin, cuts) : Pieces(cuts, margin);

    private IEnumerable<DraftContig> OpenedAt(int position, int margin, List<int> cuts)
    {
        // A read goes to the turn in which it ends.
        var first = position + margin + 1;
        var reads = Reads.ConvertAll(read => read.Shifted(Turned(read.End - first) + first - read.End));
        var bases = new Interval(Math.Min(position, reads.Min(read => read.Start)), position + Length);
        return new DraftContig(Around(bases), reads.ConvertAll(read => read.Shifted(-bases.Start))).Pieces(
            [.. cuts.Where(cut => cut > position).Select(cut => cut - bases.Start)],
            margin
        );
    }

    private IEnumerable<DraftContig> Pieces(List<int> cuts, int margin) =>
        Reads
            .GroupBy(read => BinarySearch.FirstFailing(cuts.Count, cut => cuts[cut] + margin < read.End))
            .SelectMany(piece => CoveredBy([.. piece], piece.Key < cuts.Count ? cuts[piece.Key] : Length))
            .Where(piece => piece.Length > 0);

    /// <summary>The parts that some of the reads cover without a gap, each with its reads.</summary>
    /// <param name="reads">From left to right.</param>
    /// <param name="end">No part reaches beyond this.</param>
    public IEnumerable<DraftContig> CoveredBy(List<PlacedRead> reads, int end = int.MaxValue)
    {
        if (IsCircular && GoRound(reads))
        {
            yield return new DraftContig(Letters, reads) { IsCircular = true };
            yield break;
        }

        for (int first = 0, next = 1; first < reads.Count; first = next++)
        {
            var covered = reads[first].Span;
            for (; next < reads.Count && reads[next].Start < covered.End; next++)
            {
                covered = covered.Hull(reads[next].Span);
            }

            covered = covered.Within(new Interval(0, Math.Min(end, Length)));
            yield return covered.Length == Length && next - first == reads.Count
                ? new DraftContig(Letters, reads)
                : Slice(covered.Length > 0 ? covered : default, reads.GetRange(first, next - first));
        }
    }

    private int Turned(int position) => ((position % Length) + Length) % Length;

    private bool GoRound(List<PlacedRead> reads)
    {
        var reached = reads.Select(read => read.End - Length).DefaultIfEmpty(-1).Max();
        foreach (var read in reads.TakeWhile(read => read.Start <= reached))
        {
            reached = Math.Max(reached, read.End);
        }

        return reached >= Length;
    }
}
