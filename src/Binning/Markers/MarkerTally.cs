namespace Bwtbin.Binning.Markers;

/// <summary>
/// How much of one set of markers some sequence has. Copies are counted column by column, so two contigs that each have
/// half of a gene have it once.
/// </summary>
/// <param name="Present">The fraction of the markers that is there.</param>
/// <param name="Surplus">All further copies, as a fraction of the markers. It may be more than 1.</param>
internal readonly record struct MarkerTally(double Present, double Surplus)
{
    public double Copies => Present + Surplus;

    /// <summary>
    /// Tallies the markers of one set, given the share that each of the built-in families has in that.
    /// </summary>
    public static MarkerTally Of(IEnumerable<Marker> markers, double[] shares)
    {
        var (present, all, family, reached) = (0.0, 0.0, -1, 0);
        foreach (var (own, columns, _) in markers.OrderBy(marker => (marker.Family, marker.Columns.Start)))
        {
            var share = shares[own] / MarkerSet.BuiltIn.Families[own].Profile.Length;
            var newFrom = Math.Max(columns.Start, own == family ? reached : 0);
            (family, reached) = (own, Math.Max(newFrom, columns.End));
            (present, all) = (present + (share * (reached - newFrom)), all + (share * columns.Length));
        }

        return new MarkerTally(present, Math.Max(0, all - present));
    }
}
