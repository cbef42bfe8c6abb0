using System.Text;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Elements;

/// <summary>Copies of a short repeat, with a different spacer between each two.</summary>
/// <param name="Repeat">The commonest base at each of its places.</param>
/// <param name="Starts">Where its copies start.</param>
internal sealed record CrisprArray(string Repeat, List<int> Starts)
{
    public Interval Bases => new(Starts[0], Starts[^1] + Repeat.Length);

    public IEnumerable<Range> Spacers => Starts.Zip(Starts.Skip(1), (one, next) => (one + Repeat.Length)..next);
}

/// <summary>
/// Finds CRISPR arrays, much as CRT does (Bland et al. 2007): a word that recurs at even steps, which is widened as far
/// as its copies agree.
/// </summary>
internal static class CrisprArrays
{
    public const int MinSpacer = 20;
    public const int MaxSpacer = 72;

    private const int MinRepeat = 23;
    private const int MaxRepeat = 50;
    private const int MinCopies = 3;
    private const int WordLength = 10;

    // A table of this many places remembers the last words, by their hashes.
    private const int TableBits = 11;

    // Spacers differ in length by no more, and their bases are at most so alike. Those of tandem repeats are more so.
    private const int MaxDifferenceInLength = 12;
    private const double MaxIdentityOfSpacers = 0.55;

    // A place belongs to the repeat if this fraction of the copies agree, and a copy has this fraction of the repeat.
    private const double MinAgreement = 0.75;
    private const double MinIdentityOfCopy = 0.8;

    public static List<CrisprArray> In(ReadOnlySpan<byte> letters)
    {
        var (arrays, word) = (new List<CrisprArray>(), 0u);
        Span<(uint Word, int Start)> last = stackalloc (uint, int)[1 << TableBits];
        last.Fill((uint.MaxValue, 0));
        for (var end = 1; end <= letters.Length; end++)
        {
            word =
                ((word << Dna.CodeBits) | (uint)Dna.CodeOf(letters[end - 1]))
                & ((1 << (WordLength * Dna.CodeBits)) - 1);
            ref var seen = ref last[(int)((word * SplitMix.Golden) >> (Word.Size - TableBits))];
            var (before, step) = (seen, end - WordLength - seen.Start);
            seen = (word, end - WordLength);
            if (
                before.Word == word
                && step is >= MinRepeat + MinSpacer and <= MaxRepeat + MaxSpacer
                && before.Start >= (arrays.Count > 0 ? arrays[^1].Bases.End : 0)
                && ArrayAt(letters, before.Start, step) is { } array
            )
            {
                arrays.Add(array);
            }
        }

        return arrays;
    }

    private static CrisprArray? ArrayAt(ReadOnlySpan<byte> letters, int first, int step)
    {
        List<int> starts = [first, first + step];
        AddCopies(letters, letters.Slice(first, WordLength), starts, step, maxMismatches: 0);
        if (starts.Count < MinCopies)
        {
            return null;
        }

        var (left, right) = (0, WordLength);
        while (right - left <= MaxRepeat && Consensus(letters, starts, left - 1) is not null)
        {
            left--;
        }

        while (right - left <= MaxRepeat && Consensus(letters, starts, right) is not null)
        {
            right++;
        }

        if (right - left is < MinRepeat or > MaxRepeat)
        {
            return null;
        }

        var repeat = new byte[right - left];
        for (var i = 0; i < repeat.Length; i++)
        {
            repeat[i] = Consensus(letters, starts, left + i)!.Value;
        }

        // The copies at an array's old end have mutated, so the word may be missing there.
        starts = starts.ConvertAll(start => start + left);
        var mismatches = (int)((1 - MinIdentityOfCopy) * repeat.Length);
        AddCopies(letters, repeat, starts, step, mismatches);
        starts.Reverse();
        AddCopies(letters, repeat, starts, -step, mismatches);
        starts.Reverse();
        var array = new CrisprArray(Encoding.ASCII.GetString(repeat), starts);
        return HasSpacers(letters, array) ? array : null;
    }

    /// <summary>Goes on from the last start, by about a step at a time, for as long as the pattern is there.</summary>
    private static void AddCopies(
        ReadOnlySpan<byte> letters,
        ReadOnlySpan<byte> pattern,
        List<int> starts,
        int step,
        int maxMismatches
    )
    {
        for (var tried = 0; tried <= 2 * MaxDifferenceInLength; tried++)
        {
            var at = starts[^1] + step + (tried % 2 == 0 ? tried / 2 : -(tried + 1) / 2);
            if (
                at >= 0
                && at + pattern.Length <= letters.Length
                && Dna.Mismatches(letters.Slice(at, pattern.Length), pattern) <= maxMismatches
            )
            {
                starts.Add(at);
                tried = -1;
            }
        }
    }

    private static byte? Consensus(ReadOnlySpan<byte> letters, List<int> starts, int offset)
    {
        if (starts[0] + offset < 0 || starts[^1] + offset >= letters.Length)
        {
            return null;
        }

        Span<int> counts = stackalloc int[Dna.Size];
        var best = 0;
        foreach (var start in starts)
        {
            var code = Dna.CodeOf(letters[start + offset]);
            best = ++counts[code] > counts[best] ? code : best;
        }

        return counts[best] > MinAgreement * starts.Count ? Dna.LetterOf(best) : null;
    }

    private static bool HasSpacers(ReadOnlySpan<byte> letters, CrisprArray array)
    {
        var spacers = array.Spacers.ToList();
        var lengths = spacers.ConvertAll(own => own.End.Value - own.Start.Value);
        var (shortest, longest) = (lengths.Min(), lengths.Max());
        if (
            shortest < MinSpacer
            || longest > MaxSpacer
            || longest - shortest > (lengths.Count > MinCopies ? 2 * MaxDifferenceInLength : MaxDifferenceInLength / 2)
        )
        {
            return false;
        }

        var same = 0;
        foreach (var (one, next) in spacers.Zip(spacers.Skip(1)))
        {
            var fromLeft = Dna.Mismatches(letters[one][..shortest], letters[next][..shortest]);
            same +=
                shortest - Math.Min(fromLeft, Dna.Mismatches(letters[one][^shortest..], letters[next][^shortest..]));
        }

        return same <= MaxIdentityOfSpacers * shortest * (spacers.Count - 1);
    }
}
