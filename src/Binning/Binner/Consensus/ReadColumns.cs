using System.Runtime.InteropServices;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// One sample's aligned reads over a text, as their ends and their differences. So its cost grows with the reads, and
/// not with the text, however many samples there are.
/// </summary>
internal sealed class ReadColumns(int sample, byte[] text)
{
    public const int NoBase = Dna.Size;

    /// <summary>No text is longer.</summary>
    public const int MaxLength = int.MaxValue >> CodeBits;

    // A difference is its position, above the code of the read's base or the one after those for no base, above a bit
    // for its strand.
    private const int CodeBits = 4;

    private readonly List<int> starts = [];
    private readonly List<int> ends = [];
    private readonly List<int> reverseStarts = [];
    private readonly List<int> reverseEnds = [];
    private readonly List<int> differences = [];
    private long bases;
    private bool hasLong;
    private double errorRate;

    public static int DifferenceOf(int position, int code, bool isReverse) =>
        (position << CodeBits) | (code << 1) | (isReverse ? 1 : 0);

    /// <summary>Adds a read whose differences are known.</summary>
    public void Add(Interval counted, ReadOnlySpan<int> own, bool isReverse, bool isLong)
    {
        starts.Add(counted.Start);
        ends.Add(counted.End);
        if (isReverse)
        {
            reverseStarts.Add(counted.Start);
            reverseEnds.Add(counted.End);
        }

        (bases, hasLong) = (bases + counted.Length, hasLong || isLong);
        differences.AddRange(own);
    }

    /// <summary>Adds a read, as far as it aligns within some bases of the text. A poor base counts for none.</summary>
    /// <param name="read">The read.</param>
    /// <param name="counted">Those bases.</param>
    /// <param name="levels">Those of its qualities, or none.</param>
    /// <param name="isReverse">Whether it was sequenced from right to left.</param>
    public void Add(AlignedRead read, Interval counted, ReadOnlySpan<byte> levels, bool isReverse)
    {
        counted = counted.Within(read.Block.OnContig);
        if (counted.Length <= 0)
        {
            return;
        }

        Add(counted, [], isReverse, ReadKind.IsLong(read.Letters.Length));
        foreach (var (query, target, queryBases, targetBases) in read.Edits)
        {
            if (targetBases > 0 && target >= counted.Start && target < counted.End)
            {
                var isKnown =
                    queryBases > 0
                    && read.Letters[query] != Dna.Unknown
                    && (levels.IsEmpty || levels[query] < Qualities.Poor);
                var code = isKnown ? Dna.CodeOf(read.Letters[query]) : NoBase;
                differences.Add(DifferenceOf(target, code, isReverse));
            }
        }
    }

    /// <summary>
    /// Ends the adding, and gives the positions at which several reads have one other base than the text.
    /// </summary>
    public List<int> Finish()
    {
        starts.Sort();
        ends.Sort();
        reverseStarts.Sort();
        reverseEnds.Sort();
        differences.Sort();
        var (errors, repeated) = (0L, new List<int>());
        for (int first = 0, end = 1; first < differences.Count; first = end++)
        {
            for (; end < differences.Count && differences[end] >> 1 == differences[first] >> 1; end++) { }

            var (position, count) = (differences[first] >> CodeBits, end - first);
            if ((differences[first] - (position << CodeBits)) >> 1 != NoBase)
            {
                errors += count == 1 || count < Tuning.Consensus.MaxFrequencyOfErrors * DepthAt(position) ? count : 0;
                repeated.AddRange(count > 1 ? [position] : []);
            }
        }

        errorRate = (errors + 1.0) / (bases + Tuning.Consensus.BasesOfPrior);
        errorRate *= hasLong ? Tuning.Consensus.ExcessOfLongErrors : 1;
        return repeated;
    }

    /// <summary>The share of the reads that have the text's base at a position; or 0, if they are too few.</summary>
    public double AgreementAt(int position) =>
        At(position, position, text[position]) is { } site ? (double)site[site.Own] / DepthAt(position) : 0;

    /// <summary>The bases at a position, as those of a site of the consensus. Null if the reads are too few.</summary>
    public Alleles? At(int position, int site, byte consensus)
    {
        Span<int> counts = stackalloc int[NoBase + 1], reverse = stackalloc int[NoBase + 1];
        var own = Dna.CodeOf(text[position]);
        counts[own] = DepthAt(position);
        reverse[own] = CountBelow(reverseStarts, position + 1) - CountBelow(reverseEnds, position + 1);
        var first = CountBelow(differences, position << CodeBits);
        for (var i = first; i < differences.Count && differences[i] >> CodeBits == position; i++)
        {
            var (code, strand) = ((differences[i] - (position << CodeBits)) >> 1, differences[i] & 1);
            (counts[code], counts[own]) = (counts[code] + 1, counts[own] - 1);
            (reverse[code], reverse[own]) = (reverse[code] + strand, reverse[own] - strand);
        }

        return counts[0] + counts[1] + counts[2] + counts[3] >= Alleles.MinDepth
            ? Alleles.Of(site, Dna.CodeOf(consensus), counts, errorRate).OnBothStrands(counts, reverse)
            : null;
    }

    /// <summary>What is kept, given its sites, and where each position of the text lies in the consensus.</summary>
    public SamplePileup Summary(IEnumerable<Alleles> sites, Func<int, int> moved)
    {
        var covered = new List<CoveredRange>();
        for (int i = Alleles.MinDepth - 1; i < starts.Count; i++)
        {
            // From the start of one read on, there are enough until the fifth last of those so far has ended.
            var (start, end) = (moved(starts[i]), moved(ends[i - Alleles.MinDepth + 1]));
            if (covered.Count > 0 && start <= covered[^1].End)
            {
                covered[^1] = covered[^1] with { End = end };
            }
            else if (start < end)
            {
                covered.Add(new CoveredRange(start, end));
            }
        }

        return new SamplePileup(sample, [.. covered], covered.Count > 0 ? [.. sites] : []);
    }

    /// <summary>The reads over each position, up to 255.</summary>
    public byte[] Depths()
    {
        var depths = new byte[text.Length];
        for (int position = 0, started = 0, ended = 0; position < depths.Length; position++)
        {
            for (; started < starts.Count && starts[started] <= position; started++) { }

            for (; ended < ends.Count && ends[ended] <= position; ended++) { }

            depths[position] = byte.CreateSaturating(started - ended);
        }

        return depths;
    }

    private static int CountBelow(List<int> sorted, int value)
    {
        var items = CollectionsMarshal.AsSpan(sorted);
        var (low, high) = (0, items.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            (low, high) = items[middle] < value ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private int DepthAt(int position) => CountBelow(starts, position + 1) - CountBelow(ends, position + 1);
}
