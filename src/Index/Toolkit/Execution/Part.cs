namespace Bwtbin.Index.Execution;

/// <summary>One of several jobs that share some work, numbered from 0.</summary>
/// <param name="Number">This job's.</param>
/// <param name="Count">The number of jobs.</param>
public readonly record struct Part(int Number, int Count)
{
    /// <summary>The only job.</summary>
    public static Part Whole => new(0, 1);

    /// <summary>Where its run starts, if so many items are cut into equal runs.</summary>
    internal long StartIn(long items) => (long)((Int128)items * Number / Count);

    internal long EndIn(long items) => (this with { Number = Number + 1 }).StartIn(items);

    /// <summary>Whether an item is its own, if the jobs take items in turn.</summary>
    internal bool Takes(ulong item) => item % (uint)Count == (uint)Number;
}
