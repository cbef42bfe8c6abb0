namespace Bwtbin.Binning.Windows;

/// <summary>
/// The chance of each kind of error at a base. Every long-read instrument gets the length of a homopolymer wrong far
/// more often than it makes other indels, and each in its own way, so these are measured on the reads at hand.
/// </summary>
/// <param name="Substitution">Another base is read.</param>
/// <param name="Repetition">The last base is read once more.</param>
/// <param name="Insertion">Any other base is added.</param>
/// <param name="Omission">A base that equals the last one is left out.</param>
/// <param name="Deletion">Any other base is.</param>
internal readonly record struct ErrorRates(
    float Substitution,
    float Repetition,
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

    // The chances of one base must leave room for a match.
    private const float MinRate = 1e-4f;
    private const float MaxRate = 0.3f;

    /// <summary>For each of some reads: the rates of them all, scaled by its own number of differences.</summary>
    public static ErrorRates[] Of(List<AlignedRead> reads, byte[] text)
    {
        var bases = Math.Max(1, reads.Sum(read => (long)read.Block.OnContig.Length));
        var usual = Math.Max(1.0, reads.Sum(read => read.Edits.Length)) / bases;
        var pooled = Pooled(reads, text, bases);
        return [.. reads.Select(read => pooled.Times((float)Math.Max(MinRelativeRate, RateOf(read) / usual)))];

        double RateOf(AlignedRead read) =>
            (read.Edits.Length + (BasesOfPrior * usual)) / (read.Block.OnContig.Length + BasesOfPrior);
    }

    private static ErrorRates Pooled(List<AlignedRead> reads, byte[] text, float bases)
    {
        var (substitutions, repetitions, insertions, omissions, deletions) = (0, 0, 0, 0, 0);
        foreach (var read in reads)
        {
            foreach (var edit in read.Edits)
            {
                var isInRun = edit.QueryBases > 0 ? IsInRun(read.Letters, edit.Query) : IsInRun(text, edit.Target);
                ref var count = ref edit.QueryBases == edit.TargetBases ? ref substitutions
                    : ref edit.QueryBases > 0 ? ref isInRun ? ref repetitions : ref insertions
                    : ref isInRun ? ref omissions : ref deletions;
                count++;
            }
        }

        var (repeated, alone) = (1f, 1f);
        for (var i = 1; i < text.Length; i++)
        {
            repeated += text[i] == text[i - 1] ? 1 : 0;
            alone += IsInRun(text, i) ? 0 : 1;
        }

        // The first base of a run is left out as any other base is.
        var deletion = deletions / (bases * alone / text.Length);
        var firsts = text.Length - alone - repeated;
        return new ErrorRates(
            substitutions / bases,
            repetitions / bases,
            insertions / bases,
            HiddenDeletions * Math.Max(deletion, ((omissions * text.Length / bases) - (deletion * firsts)) / repeated),
            HiddenDeletions * deletion
        );
    }

    private static bool IsInRun(byte[] letters, int i) =>
        (i > 0 && letters[i - 1] == letters[i]) || (i + 1 < letters.Length && letters[i + 1] == letters[i]);

    private ErrorRates Times(float factor)
    {
        return new(Scaled(Substitution), Scaled(Repetition), Scaled(Insertion), Scaled(Omission), Scaled(Deletion));

        float Scaled(float rate) => Math.Clamp(rate * factor, MinRate, MaxRate);
    }
}
