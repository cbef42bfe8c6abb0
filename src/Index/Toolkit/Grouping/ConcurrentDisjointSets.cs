using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Grouping;

/// <summary>
/// Union-find without locks (Anderson and Woll 1991), in 4 bytes an element. A parent is always smaller than its child,
/// so no race can close a cycle.
/// </summary>
internal sealed class ConcurrentDisjointSets
{
    private readonly Region<int> parents;

    public ConcurrentDisjointSets(int count, DisposalScope scope)
    {
        parents = scope.Allocate<int>(count);
        for (var element = 0; element < count; element++)
        {
            parents[element] = element;
        }
    }

    public void Prefetch(int element) => parents.Prefetch(element);

    public void PrefetchParent(int element) => parents.Prefetch(parents[element]);

    /// <summary>
    /// A member of the same set that is nearer its root, and is now on its way into the cache.
    /// It shortens the path too.
    /// </summary>
    public int StepUp(int element)
    {
        var parent = Volatile.Read(ref parents[element]);
        var grandparent = Volatile.Read(ref parents[parent]);

        // Writing only a change keeps the line shared between cores. Any ancestor is a valid parent.
        if (grandparent != parent)
        {
            parents[element] = grandparent;
            Prefetch(grandparent);
        }

        return grandparent;
    }

    public int Find(int element)
    {
        for (int above; (above = StepUp(element)) != element;)
        {
            element = above;
        }

        return element;
    }

    public void Union(int first, int second)
    {
        while ((first = Find(first)) != (second = Find(second)))
        {
            var root = Math.Min(first, second);
            var child = Math.Max(first, second);
            if (Interlocked.CompareExchange(ref parents[child], root, child) == child)
            {
                return;
            }
        }
    }
}
