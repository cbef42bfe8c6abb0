using Bwtbin.Binning.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Groups;

/// <summary>
/// The count of the k-mer at every eighth offset from the end of each piece. Neighbouring k-mers would add little.
/// </summary>
internal readonly struct DepthSamples(PackedPieces pieces, int k, Ownership owner)
{
    public const int Spacing = 8;

    private const int Lookahead = 16;

    // Pieces start at every fourth position, and k is more than the spacing, so no two samples share a slot.
    private readonly Region<ushort> counts = owner.Allocate<ushort>((pieces.Positions / Spacing) + 1);

    /// <summary>The count of the sampled k-mer at a position.</summary>
    public int this[long position] => counts[position / Spacing];

    public static long BytesFor(long positions) => positions / Spacing * sizeof(ushort);

    /// <summary>The first sampled offset of a piece.</summary>
    public int FirstOffset(int length) => Math.Max(0, length - k) % Spacing;

    public void Record(WalkStep step, KmerCounts source)
    {
        for (long i = 0; i < step.Count && step.Length >= k && (step.Length - k) % Spacing == 0; i++)
        {
            source.Prefetch(step.RowAhead(i));
            counts.Prefetch(SlotOf(step, Math.Min(step.Count - 1, i + Lookahead)));
            counts[SlotOf(step, i)] = ushort.CreateSaturating(source.At(step.Row(i)));
        }
    }

    private long SlotOf(WalkStep step, long walk) => (pieces.EndOf(step.Piece(walk)) - step.Length) / Spacing;
}
