using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Bwtbin.Binning.Clustering;

/// <summary>
/// Points of one dimension, each padded with zeros to whole vectors. Sums always run in eight lanes, which
/// the runtime emulates where it must, so they round the same on every processor.
/// </summary>
internal sealed class Points(int count, int dimensions)
{
    private const int Lanes = 8;

    // In blocks, since one array could not hold the seeds of a large study.
    private const int BlockShift = 12;
    private const int BlockMask = (1 << BlockShift) - 1;

    private readonly int width = Padded(dimensions);
    private readonly float[][] blocks =
    [
        .. Enumerable
            .Range(0, (int)((count + (long)BlockMask) >> BlockShift))
            .Select(block => new float[Math.Min(BlockMask + 1, count - (block << BlockShift)) * Padded(dimensions)]),
    ];

    public int Count => count;

    public int Dimensions => dimensions;

    /// <summary>The dimensions, with their padding.</summary>
    public int Width => width;

    /// <summary>A point, with its padding.</summary>
    public Span<float> this[int point] => blocks[point >> BlockShift].AsSpan((point & BlockMask) * width, width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float SquaredDistance(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        var a = MemoryMarshal.Cast<float, Vector256<float>>(first);
        var b = MemoryMarshal.Cast<float, Vector256<float>>(second);
        var sum = Vector256<float>.Zero;
        for (var i = 0; i < a.Length; i++)
        {
            var difference = a[i] - b[i];
            sum += difference * difference;
        }

        return Total(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<float> first, ReadOnlySpan<float> second)
    {
        var a = MemoryMarshal.Cast<float, Vector256<float>>(first);
        var b = MemoryMarshal.Cast<float, Vector256<float>>(second);
        var sum = Vector256<float>.Zero;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return Total(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<float> target, ReadOnlySpan<float> source, float factor)
    {
        var a = MemoryMarshal.Cast<float, Vector256<float>>(target);
        var b = MemoryMarshal.Cast<float, Vector256<float>>(source);
        for (var i = 0; i < a.Length; i++)
        {
            a[i] += b[i] * factor;
        }
    }

    public static void Scale(Span<float> point, float factor)
    {
        foreach (ref var lanes in MemoryMarshal.Cast<float, Vector256<float>>(point))
        {
            lanes *= factor;
        }
    }

    /// <summary>Turns each point's counts into fractions that sum to 1, unless all are 0.</summary>
    public void Normalize()
    {
        for (var point = 0; point < count; point++)
        {
            double total = 0;
            foreach (var value in this[point])
            {
                total += value;
            }

            Scale(this[point], total > 0 ? (float)(1 / total) : 0);
        }
    }

    /// <summary>The weighted mean of some points.</summary>
    public float[] Mean(List<int> points, double[] weights)
    {
        var mean = new float[width];
        var total = points.Sum(point => weights[point]);
        points.ForEach(point => AddScaled(mean, this[point], (float)(weights[point] / total)));
        return mean;
    }

    public Points Select(IReadOnlyList<int> points)
    {
        var selected = new Points(points.Count, dimensions);
        for (var i = 0; i < points.Count; i++)
        {
            this[points[i]].CopyTo(selected[i]);
        }

        return selected;
    }

    public static int Padded(int dimensions) => (dimensions + Lanes - 1) / Lanes * Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Total(Vector256<float> lanes)
    {
        var half = lanes.GetLower() + lanes.GetUpper();
        return half[0] + half[1] + (half[2] + half[3]);
    }
}
