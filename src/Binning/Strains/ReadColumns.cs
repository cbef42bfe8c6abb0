using System.Runtime.InteropServices;
using Bwtbin.Binning.Consensus;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// One sample's aligned reads over a text, as their ends and their differences. So its cost grows with the reads, and
/// not with the text, however many samples there are.
/// </summary>
internal sealed class ReadColumns(int sample, byte[] text)
{
    // A difference is its position above the code of the read's base, or above the code after those for no base.
    private const int CodeBits = 3;
    private const int NoBase = Dna.Size;

    // A base that fewer of the reads have is taken for an error, to measure the rate of those.
    private const double MaxFrequencyOfErrors = 0.2;

    // A few reads do not show their rate, so they are given so many more bases with one error.
    private const int BasesOfPrior = 1000;

    private readonly List<int> starts = [];
    private readonly List<int> ends = [];
    private readonly List<int> differences = [];
    private long bases;
    private double errorRate;

    /// <summary>Adds the bases that a read aligns, as far as they lie in the text.</summary>
    public void Cover(Interval aligned)
    {
        if (aligned.Within(new Interval(0, text.Length)) is { Length: > 0 } inside)
        {
            starts.Add(inside.Start);
            ends.Add(inside.End);
            bases += inside.Length;
        }
    }

    /// <summary>Says that a read has another letter at a position, or none.</summary>
    public void Replace(int position, byte? letter)
    {
        if (position >= 0 && position < text.Length)
        {
            differences.Add(
                (position << CodeBits) | (letter is null or Dna.Unknown ? NoBase : Dna.CodeOf(letter.Value))
            );
        }
    }

    /// <summary>
    /// Ends the adding, and gives the positions at which the sample surely has another base than the text.
    /// </summary>
    public List<int> Finish()
    {
        starts.Sort();
        ends.Sort();
        differences.Sort();
        var (errors, repeated) = (0L, new List<int>());
        for (int first = 0, end = 1; first < differences.Count; first = end++)
        {
            for (; end < differences.Count && differences[end] == differences[first]; end++) { }

            var (position, count) = (differences[first] >> CodeBits, end - first);
            if (differences[first] != ((position << CodeBits) | NoBase))
            {
                errors += count == 1 || count < MaxFrequencyOfErrors * DepthAt(position) ? count : 0;
                repeated.AddRange(count > 1 ? [position] : []);
            }
        }

        errorRate = (errors + 1.0) / (bases + BasesOfPrior);
        return repeated.FindAll(position => At(position) is { } site && site.Called != 1 << site.Own);
    }

    /// <summary>What is kept, given the positions at which any sample differs, in order.</summary>
    public SamplePileup Summary(List<int> sites)
    {
        var covered = new List<Stretch>();
        for (int i = Alleles.MinDepth - 1; i < starts.Count; i++)
        {
            // From the start of one read on, there are enough until the fifth last of those so far has ended.
            var (start, end) = (starts[i], ends[i - Alleles.MinDepth + 1]);
            if (covered.Count > 0 && start <= covered[^1].End)
            {
                covered[^1] = covered[^1] with { End = end };
            }
            else if (start < end)
            {
                covered.Add(new Stretch(start, end));
            }
        }

        return new SamplePileup(sample, [.. covered], covered.Count > 0 ? [.. sites.Select(At).OfType<Alleles>()] : []);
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

    private Alleles? At(int position)
    {
        Span<int> counts = stackalloc int[NoBase + 1];
        var own = Dna.CodeOf(text[position]);
        counts[own] = DepthAt(position);
        for (
            var i = CountBelow(differences, position << CodeBits);
            i < differences.Count && differences[i] >> CodeBits == position;
            i++
        )
        {
            counts[differences[i] - (position << CodeBits)]++;
            counts[own]--;
        }

        return counts[0] + counts[1] + counts[2] + counts[3] >= Alleles.MinDepth
            ? Alleles.Of(position, own, counts, errorRate)
            : null;
    }
}
