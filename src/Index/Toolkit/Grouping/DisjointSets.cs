using System.Runtime.CompilerServices;

namespace Bwtbin.Index.Grouping;

/// <summary>
/// Union-find by size with path halving (Tarjan and van Leeuwen 1984), for one thread: 4 bytes an element, and nearly
/// constant time for each operation.
/// </summary>
internal sealed class DisjointSets
{
    // An element's parent, or for a root, minus its set's size.
    private readonly int[] links;

    public DisjointSets(int count)
    {
        links = new int[count];
        Array.Fill(links, -1);
    }

    public int Count => links.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(int element)
    {
        for (var parent = links[element]; parent >= 0; parent = links[element])
        {
            element = links[parent] < 0 ? parent : links[element] = links[parent];
        }

        return element;
    }

    /// <summary>The size of a root's set, and 0 for any other element.</summary>
    public int SizeOf(int root) => Math.Max(0, -links[root]);

    /// <summary>Merges the sets of two elements, and returns the root.</summary>
    public int Union(int first, int second)
    {
        (first, second) = (Find(first), Find(second));
        if (first == second)
        {
            return first;
        }

        var (root, child) = links[first] <= links[second] ? (first, second) : (second, first);
        links[root] += links[child];
        return links[child] = root;
    }
}
