namespace Bwtbin.Binning.Tunings;

/// <summary>
/// The thresholds and weights of <c>bin</c>, a record for each stage. No option changes them, and
/// <c>benchmarks/tuning</c> halves and doubles each. How far a read may stray is in <c>ReadKind</c>. The sizes of
/// words, bands and tables stay with the aligners that are compiled for them.
/// </summary>
internal static class Tuning
{
    public static ReadTuning Reads { get; } = new();

    public static LayoutTuning Layout { get; } = new();

    public static ConsensusTuning Consensus { get; } = new();

    public static BinTuning Bins { get; } = new();

    public static ResolveTuning Resolve { get; } = new();

    public static StrainTuning Strains { get; } = new();

    public static ElementTuning Elements { get; } = new();

    public static ProfileTuning Profiles { get; } = new();
}
