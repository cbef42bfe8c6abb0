using System.Runtime.CompilerServices;

namespace Bwtbin.Index.Memory;

/// <summary>
/// Keeps part of a mapped file resident, counted in huge pages, which is the most that one fault maps.
/// Its readers mostly scan, and a scan gains nothing from recency:
/// so the first pages stay, and the others go all at once.
/// </summary>
internal sealed class Pager
{
    private const int PassingPagesPerThread = 2;

    // Each eviction looks at the whole mapping, so it must free a fair fraction of it.
    private const int PagesPerPassingPage = 4;

    private readonly Lock gate = new();
    private readonly Stored<byte> bytes;
    private readonly bool[] isResident;
    private readonly long skew;
    private readonly int keptPages;
    private readonly int maxPassing;
    private int passing;

    public Pager(Stored<byte> bytes, long maxResident, int threads)
    {
        this.bytes = bytes;
        skew = bytes.Items.Address & (Pages.HugePage - 1);
        isResident = new bool[PageOf(bytes.Length) + 1];
        var allowed = (int)Math.Min(isResident.Length, maxResident / Pages.HugePage);
        maxPassing = Math.Max(PassingPagesPerThread * (threads + 1), allowed / PagesPerPassingPage);
        keptPages =
            bytes.IsMapped && maxResident < bytes.Length ? Math.Max(0, allowed - maxPassing) : isResident.Length;
        isResident.AsSpan(0, keptPages).Fill(true);
    }

    /// <summary>
    /// Call before reading at an offset. If another thread evicts its page in between, the read only maps it again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Touch(long offset)
    {
        if (!isResident[PageOf(offset)])
        {
            Admit(PageOf(offset));
        }
    }

    /// <summary>A range that is about to be read.</summary>
    public ReadOnlySpan<byte> Read(long offset, long length)
    {
        for (var page = PageOf(offset); page <= PageOf(offset + length); page++)
        {
            Touch((page * Pages.HugePage) - skew);
        }

        return bytes.Items.Slice(offset, length).Span;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long PageOf(long offset) => (offset + skew) >> Pages.HugePageShift;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Admit(long page)
    {
        lock (gate)
        {
            if (++passing > maxPassing)
            {
                var start = Math.Max(0, (keptPages * Pages.HugePage) - skew);
                isResident.AsSpan(keptPages).Clear();
                bytes.Slice(start, bytes.Length - start).Evict();
                passing = 1;
            }

            isResident[page] = true;
        }
    }
}
