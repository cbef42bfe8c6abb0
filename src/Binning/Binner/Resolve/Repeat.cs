using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Resolve;

/// <summary>A stretch of a contig that its genome has more than once.</summary>
/// <param name="Bases">As far as it may reach.</param>
/// <param name="Cut">A position in it up to which the bases before surely lead.</param>
/// <param name="IsTandem">Whether it is units in a row, so alike that reads may have been piled on too few.</param>
internal readonly record struct Repeat(Interval Bases, int Cut, bool IsTandem)
{
    /// <summary>
    /// The repeats of a contig, from the overlaps at which it forks off other contigs, or off itself.
    /// </summary>
    public static List<Repeat> AllOf(List<Overlap> forks, InsertSizes inserts)
    {
        var open = forks.FindAll(fork => IsOpen(fork, isRight: false) || IsOpen(fork, isRight: true));
        return
        [
            .. forks
                .Select(fork =>
                    IsOpen(fork, isRight: false) || IsOpen(fork, isRight: true)
                        ? Between(fork, open, inserts) ?? After(fork, inserts)
                        : Whole(fork)
                )
                .Distinct(),
        ];
    }

    /// <summary>
    /// Whether the other contig ends on one side of an overlap, so that the repeat may go on. The greedy layout leaves
    /// the reads of all copies in one contig, and the others end soon after they enter the repeat.
    /// </summary>
    private static bool IsOpen(Overlap fork, bool isRight) => !fork.Forks(isRight) && !fork.First.Reaches(isRight);

    /// <summary>A repeat of which both contigs have all.</summary>
    private static Repeat Whole(Overlap fork)
    {
        var (bases, copy) = (fork.First.Bases, fork.Second.Bases);
        var isRow = fork.Second.Number == fork.First.Number && !fork.IsOpposite && bases.Within(copy).Length >= 0;
        var areEqual =
            fork.Length
            >= (1 + fork.Differences) * Tuning.Resolve.MinEqualFractionOfRead * fork.First.Contig.LongestRead;
        bases = isRow ? bases.Hull(copy) : bases;
        return new Repeat(bases, bases.End, isRow && areEqual);
    }

    /// <summary>From where one contig enters to where the next leaves, if one does.</summary>
    private static Repeat? Between(Overlap fork, List<Overlap> open, InsertSizes inserts)
    {
        var (contig, shared, isRight) = (fork.First.Contig, fork.First.Bases, IsOpen(fork, isRight: true));
        var (partner, bases) = open.Where(other => IsOpen(other, !isRight))
            .Select(other => (Fork: other, Bases: UpTo(other.First.Bases)))
            .Where(other =>
                other.Bases.Length <= Tuning.Resolve.MaxRepeat && other.Bases.Widened(fork.Kind.Overhang).Holds(shared)
            )
            .OrderBy(other => other.Bases.Length)
            .FirstOrDefault();
        if (
            bases.Length <= 0
            || (
                bases.Length > inserts.Longest
                && contig.DepthOver(bases) < Tuning.Resolve.MinCopiesBetweenForks * contig.Depth
            )
        )
        {
            return null;
        }

        // A contig that leaves the repeat and enters it again is the junction of two units in a row.
        return new Repeat(
            bases,
            bases.End,
            partner.Second.Number == fork.Second.Number && partner.IsOpposite == fork.IsOpposite
        );

        Interval UpTo(Interval other) =>
            isRight ? shared with { End = other.End } : shared with { Start = other.Start };
    }

    /// <summary>
    /// No contig is seen to leave. The one that entered may just lack reads, which the depth then shows.
    /// </summary>
    private static Repeat After(Overlap fork, InsertSizes inserts)
    {
        var (contig, shared, isRight) = (fork.First.Contig, fork.First.Bases, IsOpen(fork, isRight: true));
        var reach = Math.Max(inserts.Longest, 2 * contig.LongestRead);
        var ahead = isRight ? new Interval(shared.End, shared.End + reach) : new(shared.Start - reach, shared.Start);
        var goesOn =
            shared.Length >= Tuning.Resolve.MinEqualFractionOfRead * contig.LongestRead
            && contig.DepthOver(ahead) >= Tuning.Resolve.MinCopiesAfterFork * contig.Depth;
        return new Repeat(goesOn ? shared.Hull(ahead) : shared, isRight ? shared.End : shared.Start, IsTandem: false);
    }
}
