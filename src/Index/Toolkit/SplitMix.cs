using System.Runtime.CompilerServices;
using Bwtbin.Index.Bits;

namespace Bwtbin.Index;

/// <summary>
/// Seeded random numbers that are the same on every platform and release (SplitMix64: Steele, Lea and Flood 2014).
/// </summary>
internal sealed class SplitMix(ulong seed)
{
    /// <summary>
    /// 2⁶⁴ over the golden ratio: the generator's step, and a multiplier that spreads any keys over the top bits.
    /// </summary>
    public const ulong Golden = 0x9E37_79B9_7F4A_7C15;

    private const int MantissaBits = 53;

    private ulong state = Mix(seed);

    /// <summary>A one-to-one hash in which every bit depends on every other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58_476D_1CE4_E5B9;
        value = (value ^ (value >> 27)) * 0x94D0_49BB_1331_11EB;
        return value ^ (value >> 31);
    }

    /// <summary>A generator of its own for each of many tasks under one seed.</summary>
    public static SplitMix For(int seed, int task) => new(((ulong)(uint)seed << Word.HalfSize) | (uint)task);

    /// <summary>From 0 up to, but not including, 1.</summary>
    public double NextDouble() => (Mix(state += Golden) >> (Word.Size - MantissaBits)) / (double)(1UL << MantissaBits);

    public int Next(int count) => (int)(NextDouble() * count);

    /// <summary>An index drawn with a chance in proportion to its weight.</summary>
    public int NextWeighted(ReadOnlySpan<double> weights)
    {
        double total = 0;
        foreach (var weight in weights)
        {
            total += weight;
        }

        var left = NextDouble() * total;
        var index = 0;
        while (index < weights.Length - 1 && (left -= weights[index]) >= 0)
        {
            index++;
        }

        return index;
    }
}
