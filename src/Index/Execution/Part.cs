namespace Bwtbin.Index.Execution;

/// <summary>One of several jobs that share some work, numbered from 0.</summary>
internal readonly record struct Part(int Number, int Count)
{
    public static readonly Part Whole = new(0, 1);

    /// <summary>Where its run starts, if so many items are cut into equal runs.</summary>
    public long StartIn(long items) => (long)((Int128)items * Number / Count);

    public long EndIn(long items) => (this with { Number = Number + 1 }).StartIn(items);

    /// <summary>Whether an item is its own, if the jobs take items in turn.</summary>
    public bool Takes(ulong item) => item % (uint)Count == (uint)Number;
}
