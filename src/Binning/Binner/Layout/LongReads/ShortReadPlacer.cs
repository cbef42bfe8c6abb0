using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Layout;

/// <summary>Finds the place of a short read in some drafts. Each thread needs its own.</summary>
/// <param name="drafts">The drafts.</param>
/// <param name="directory">Their k-mers.</param>
/// <param name="freeEnd">So many bases at each end of a draft take no read.</param>
internal sealed class ShortReadPlacer(UnitigSet drafts, KmerDirectory directory, int freeEnd)
{
    private readonly ShortReadAligner aligner = new(new Wavefront());
    private readonly List<SampledKmer> kmers = [];

    /// <summary>The best of the copies of its first k-mer that fits; or draft −1.</summary>
    public (int Draft, PlacedRead Read) Place(int read, byte[] letters)
    {
        directory.Sampling.Sample(letters, kmers);
        kmers.ForEach(kmer => directory.PrefetchSlot(kmer.Hash));
        var best = (Draft: -1, Read: default(PlacedRead));
        for (int i = 0, tries = 0, fewest = int.MaxValue; i < kmers.Count && best.Draft < 0; i++)
        {
            var copies = directory.CopiesOf(kmers[i].Hash);
            for (var next = 0; next < copies.Length && fewest > 0 && tries++ < Tuning.Layout.MaxPlacesTried; next++)
            {
                // Each read starts with another copy, so that equal ones share the depth.
                var copy = copies[((long)read + next) % copies.Length];
                if (Fit(read, letters, kmers[i], copy) is var (placed, differences) && differences < fewest)
                {
                    (best, fewest) = ((copy.Text, drafts.InFirstTurn(copy.Text, placed)), differences);
                }
            }
        }

        return best;
    }

    private (PlacedRead Read, int Differences)? Fit(int read, byte[] letters, SampledKmer own, KmerCopy copy)
    {
        var (kind, isReverse) = (ReadKind.Short, own.IsReverse != copy.Kmer.IsReverse);
        var offset = isReverse ? letters.Length - own.Start - directory.Sampling.K : own.Start;
        var span = new Interval(copy.Kmer.Start - offset, copy.Kmer.Start - offset + letters.Length);
        var whole = new Interval(0, drafts.Texts.Lengths[copy.Text]);
        if (!whole.Widened(drafts.IsCircular(copy.Text) ? 0 : -freeEnd).Holds(span))
        {
            return null;
        }

        var near = span.Widened(kind.Shift).Within(whole);
        letters = isReverse ? Dna.ReverseComplement(letters) : letters;
        aligner.Align(letters, drafts.Texts.Spell(copy.Text, near), span.Start - near.Start, kind.Shift);
        var differences = aligner.Edits.Count;
        var clipped = letters.Length - (aligner.Blocks is [var block] ? block.OnRead.Length : 0);
        return clipped <= kind.Overhang && differences <= Tuning.Layout.MaxDivergenceOfGuest * letters.Length
            ? (new PlacedRead(read, span.Start, span.End, isReverse), differences + clipped)
            : null;
    }
}
