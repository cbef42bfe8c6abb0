using Bwtbin.Binning.Mapping;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// The chance of each kind of error at a base. Every long-read instrument gets the length of a homopolymer wrong far
/// more often than it makes other indels, and each in its own way, so these are measured on the reads at hand.
/// </summary>
/// <param name="Substitution">Another base is read.</param>
/// <param name="Repetition">The last base is read once more.</param>
/// <param name="Extension">The same, where that base equals the one before it.</param>
/// <param name="Insertion">Any other base is added.</param>
/// <param name="Omission">A base that equals the last one is left out.</param>
/// <param name="Deletion">Any other base is.</param>
internal readonly record struct ErrorRates(
    float Substitution,
    float Repetition,
    float Extension,
    float Insertion,
    float Omission,
    float Deletion
)
{
    // A read that has few differences in a short stretch, or that the draft was copied from, is not free of errors.
    private const int BasesOfPrior = 200;
    private const double MinRelativeRate = 0.3;

    // Reads have more deletions than their alignments show. The draft shares some of them, and one that lies beside an
    // insertion passes for a substitution.
    private const float HiddenDeletions = 1.3f;

    private const int LongRun = 3;

    // The chances of one base must leave room for a match.
    private const float MinRate = 1e-4f;
    private const float MaxRate = 0.3f;

    /// <summary>For each of some reads: the rates of them all, scaled by its own number of differences.</summary>
    public static ErrorRates[] Of(List<AlignedRead> reads, byte[] text)
    {
        var bases = Math.Max(1, reads.Sum(read => (long)read.Block.OnContig.Length));
        var usual = Math.Max(1.0, reads.Sum(read => read.Edits.Count)) / bases;
        var pooled = Pooled(reads, text, bases);
        return [.. reads.Select(read => pooled.Times((float)Math.Max(MinRelativeRate, RateOf(read) / usual)))];

        double RateOf(AlignedRead read) =>
            (read.Edits.Count + (BasesOfPrior * usual)) / (read.Block.OnContig.Length + BasesOfPrior);
    }

    private static ErrorRates Pooled(List<AlignedRead> reads, byte[] text, float bases)
    {
        var (substitutions, insertions) = (0, 0);

        // By whether the text has a run of the base there.
        Span<int> added = [0, 0];
        Span<int> lost = [0, 0];
        foreach (var read in reads)
        {
            foreach (var edit in read.Edits)
            {
                var run = edit.QueryBases > 0 ? RunAt(read.Letters, edit.Query) - 1 : RunAt(text, edit.Target);
                ref var count = ref edit.QueryBases == edit.TargetBases ? ref substitutions
                    : ref run == 0 ? ref insertions
                    : ref (edit.QueryBases > 0 ? added : lost)[Math.Min(1, run - 1)];
                count++;
            }
        }

        var (repeated, alone) = (1f, 1f);
        for (var i = 1; i < text.Length; i++)
        {
            repeated += text[i] == text[i - 1] ? 1 : 0;
            alone += RunAt(text, i) == 1 ? 1 : 0;
        }

        var (repetition, extension) = OfFirstAndFurther(added[0], added[1]);
        var (deletion, omission) = OfFirstAndFurther(lost[0], lost[1]);
        return new ErrorRates(
            substitutions / bases,
            repetition,
            extension,
            insertions / bases,
            HiddenDeletions * omission,
            HiddenDeletions * deletion
        );

        // The first base of a run errs as a lone base does, and the further ones explain the rest.
        (float First, float Further) OfFirstAndFurther(int ofLone, int ofRuns)
        {
            var (depth, firsts) = (bases / text.Length, text.Length - alone - repeated);
            var first = ofLone / (depth * alone);
            return (first, Math.Max(first, ((ofRuns / depth) - (first * firsts)) / repeated));
        }
    }

    /// <summary>The length of the run that a base lies in, up to 3.</summary>
    private static int RunAt(byte[] letters, int i)
    {
        var (start, end) = (i, i + 1);
        for (; end - start < LongRun && start > 0 && letters[start - 1] == letters[i]; start--) { }

        for (; end - start < LongRun && end < letters.Length && letters[end] == letters[i]; end++) { }

        return end - start;
    }

    private ErrorRates Times(float factor)
    {
        return new(
            Scaled(Substitution),
            Scaled(Repetition),
            Scaled(Extension),
            Scaled(Insertion),
            Scaled(Omission),
            Scaled(Deletion)
        );

        float Scaled(float rate) => Math.Clamp(rate * factor, MinRate, MaxRate);
    }
}
