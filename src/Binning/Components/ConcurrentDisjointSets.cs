namespace Bwtbin.Binning.Components;

/// <summary>Union-find without locks. A parent is always smaller than its child, so no race can close a cycle.</summary>
internal sealed class ConcurrentDisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public int Find(int element)
    {
        for (int parent; (parent = Volatile.Read(ref parents[element])) != element;)
        {
            var grandparent = Volatile.Read(ref parents[parent]);

            // Writing only a change keeps the line shared between cores. Any ancestor is a valid parent.
            if (grandparent != parent)
            {
                parents[element] = grandparent;
            }

            element = grandparent;
        }

        return element;
    }

    public void Union(int first, int second)
    {
        while ((first = Find(first)) != (second = Find(second)))
        {
            var (root, child) = (Math.Min(first, second), Math.Max(first, second));
            if (Interlocked.CompareExchange(ref parents[child], root, child) == child)
            {
                return;
            }
        }
    }
}
