namespace Bwtbin.Index.Execution;

/// <summary>How far one stage of a computation has come.</summary>
/// <param name="Stage">What is being done, in a few words.</param>
/// <param name="Done">Units of work finished.</param>
/// <param name="Total">Units of work in all, or 0 if that is not known.</param>
public readonly record struct StageProgress(string Stage, long Done, long Total);
