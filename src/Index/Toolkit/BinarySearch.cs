using System.Numerics;

namespace Bwtbin.Index;

/// <summary>Binary search over numbers.</summary>
internal static class BinarySearch
{
    /// <summary>
    /// The first number below <paramref name="count"/> that fails a test, or the count. All that pass must come first.
    /// </summary>
    public static T FirstFailing<T>(T count, Func<T, bool> passes)
        where T : IBinaryInteger<T>
    {
        var low = T.Zero;
        var high = count;
        while (low < high)
        {
            var middle = low + ((high - low) >> 1);
            (low, high) = passes(middle) ? (middle + T.One, high) : (low, middle);
        }

        return low;
    }
}
