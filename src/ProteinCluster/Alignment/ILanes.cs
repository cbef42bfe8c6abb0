namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>A vector of scores, with what the aligner needs of it. Every width gives the same alignments.</summary>
internal interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2 and so on, times a step.</summary>
    static abstract TSelf Ramp(int step);

    static abstract TSelf Of(int score);

    static abstract TSelf operator +(TSelf one, TSelf other);

    static abstract TSelf operator -(TSelf one, TSelf other);

    static abstract TSelf Max(TSelf one, TSelf other);

    /// <summary>
    /// Each lane takes the value of the one before; the first takes the last of <paramref name="previous"/>.
    /// </summary>
    static abstract TSelf ShiftIn(TSelf previous, TSelf lanes);

    /// <summary>
    /// Each lane takes the value of the one after; the last takes the first of <paramref name="next"/>.
    /// </summary>
    static abstract TSelf ShiftOut(TSelf lanes, TSelf next);

    /// <summary>Each lane takes the largest value among itself and those before it.</summary>
    static abstract TSelf RunningMax(TSelf lanes);

    static abstract TSelf BroadcastLast(TSelf lanes);
}
