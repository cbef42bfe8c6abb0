using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Graph;

/// <summary>
/// The rule for a circle. Sequence that leads back into its own start is a molecule, or the unit of a tandem repeat,
/// or a stretch between two copies of a repeat. Only the last two have flanks.
/// </summary>
internal static class Circles
{
    /// <summary>Whether a turn is a molecule, given the branches that end in it.</summary>
    /// <remarks>Hardly any plasmid is shorter than a contig, and most units of tandem repeats are.</remarks>
    public static bool IsMolecule(Coverage turn, IEnumerable<Coverage> branches) =>
        turn.Length >= FinishedContig.MinLength
        && turn.Depth
            >= (
                turn.Length > Tuning.Resolve.LongestUnit
                    ? Tuning.Resolve.MinDepthOfCircle
                    : Tuning.Resolve.MinDepthOfShortCircle
            )
        && !branches.Any(branch => MayBeFlank(turn, branch));

    public static bool MayBeFlank(Coverage turn, Coverage branch) =>
        branch.Depth
            * (turn.Length > Tuning.Resolve.LongestUnit ? Tuning.Resolve.MaxLongUnits : Tuning.Resolve.MaxShortUnits)
            >= turn.Depth
        && (branch.Length > turn.Length || branch.Depth >= Tuning.Resolve.MinDepthOfShortFlank * turn.Depth);
}

/// <summary>The length and the depth of a contig or a scaffold.</summary>
internal readonly record struct Coverage(double Length, double Depth);
