using Bwtbin.Index.Bits;

namespace Bwtbin.Index.Grouping;

/// <summary>The numbers of two reads, groups or chains, as a key that sorts equal pairs together.</summary>
internal readonly record struct Pair(int First, int Second) : IKeyed
{
    public ulong Key => ((ulong)(uint)First << Word.HalfSize) | (uint)Second;

    public static Pair Ordered(int one, int other) => new(Math.Min(one, other), Math.Max(one, other));
}
