using System.Runtime.CompilerServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Mapping;

/// <summary>
/// Aligns a short read with a contig, near where it is expected. A poor read may align in several blocks. What it finds
/// holds until the next read. Each thread needs its own.
/// </summary>
internal sealed class ShortReadAligner(Wavefront aligner)
{
    // A read that starts with this many equal bases, but for one, lies where it is expected.
    private const int CheckedBases = 24;

    // So few are taken as they stand. Near an end one indel may explain them too, but is far less likely.
    private const int MaxPlainMismatches = 3;

    // An alignment shorter than this, that reaches neither end of the contig, may be chance.
    private const int MinBlock = 24;

    /// <summary>From left to right. There is none if the read does not align.</summary>
    public List<AlignedBlock> Blocks { get; } = [];

    public List<Edit> Edits { get; } = [];

    private AlignedBlock Done => Blocks.Count > 0 ? Blocks[^1] : default;

    /// <param name="read">On the contig's strand.</param>
    /// <param name="contig">The contig.</param>
    /// <param name="start">Where the read is expected to start, which may be outside the contig.</param>
    /// <param name="shift">How far from there it may lie.</param>
    public void Align(ReadOnlySpan<byte> read, ReadOnlySpan<byte> contig, int start, int shift)
    {
        Blocks.Clear();
        Edits.Clear();
        if (start >= 0 && start + read.Length <= contig.Length && TryWithoutGaps(read, contig, start))
        {
            return;
        }

        var next = Math.Max(0, -start);
        var overlap = Math.Min(CheckedBases, Math.Min(read.Length - next, contig.Length - start - next));
        if (
            overlap > 0
            && Dna.Mismatches(read.Slice(next, overlap), contig.Slice(start + next, overlap)) <= overlap / CheckedBases
        )
        {
            AddBlock(read, contig, next, start + next);
        }

        for (next = Done.OnRead.End; next + NearMatch.Length <= read.Length && Done.OnContig.End < contig.Length;)
        {
            var expected = next + (Blocks.Count > 0 ? Done.OnContig.End - Done.OnRead.End : start);
            var rest = contig[Done.OnContig.End..];
            var word = read.Slice(next, NearMatch.Length);
            if (NearMatch.Nearest(word, rest, expected - Done.OnContig.End, shift) is { } found)
            {
                // All reads are traced in one direction, so that they put a gap in the same place.
                var before = aligner.Leftwards(read[Done.OnRead.End..next], rest[..found], ReadKind.Short.Costs);
                AddBlock(read, contig, next - before.Query, Done.OnContig.End + found - before.Target);
            }

            next = Math.Max(next + NearMatch.Length, Done.OnRead.End);
        }
    }

    private bool TryWithoutGaps(ReadOnlySpan<byte> read, ReadOnlySpan<byte> contig, int start)
    {
        var under = contig.Slice(start, read.Length);
        for (
            var i = read.CommonPrefixLength(under);
            i < read.Length;
            i += 1 + read[(i + 1)..].CommonPrefixLength(under[(i + 1)..])
        )
        {
            if (Edits.Count == Math.Min(MaxPlainMismatches, read.Length / CheckedBases))
            {
                Edits.Clear();
                return false;
            }

            Edits.Add(new Edit(i, start + i, QueryBases: 1, TargetBases: 1));
        }

        Blocks.Add(new AlignedBlock(new Interval(0, read.Length), new Interval(start, start + read.Length)));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddBlock(ReadOnlySpan<byte> read, ReadOnlySpan<byte> contig, int from, int start)
    {
        var extension = aligner.Rightwards(read[from..], contig[start..], ReadKind.Short.Costs);
        var end = start + extension.Target;
        if (extension.Query >= Math.Min(MinBlock, read.Length) || start == 0 || end == contig.Length)
        {
            aligner.Trace(Edits, from, start);
            Blocks.Add(new AlignedBlock(new Interval(from, from + extension.Query), new Interval(start, end)));
        }
    }
}
