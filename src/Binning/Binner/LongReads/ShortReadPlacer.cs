using Bwtbin.Binning.Chains;
using Bwtbin.Binning.Consensus;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.LongReads;

/// <summary>Finds the place of a short read in the drafts of long reads. Each thread needs its own.</summary>
internal sealed class ShortReadPlacer(UnitigSet drafts, KmerDirectory directory)
{
    // A read that differs more, beside its own errors and those of the draft, may be of another species.
    private const double MaxDivergence = 0.05;

    // The reads this near an end stay free. They make a contig that overlaps the draft, and may lead on to the next.
    private const int FreeEnd = 1500;

    // So many places are tried for one read.
    private const int MaxTries = 12;

    private readonly Wavefront aligner = new();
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
            for (var next = 0; next < copies.Length && fewest > 0 && tries++ < MaxTries; next++)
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
        if (!whole.Widened(drafts.IsCircular(copy.Text) ? 0 : -FreeEnd).Holds(span))
        {
            return null;
        }

        var near = span.Widened(kind.Shift).Within(whole);
        var (text, at) = (drafts.Texts.Spell(copy.Text, near), copy.Kmer.Start - near.Start);
        letters = isReverse ? Dna.ReverseComplement(letters) : letters;
        var left = aligner.Leftwards(letters.AsSpan(0, offset), text.AsSpan(0, at), kind.Costs);
        var right = aligner.Rightwards(letters.AsSpan(offset), text.AsSpan(at), kind.Costs);
        var (differences, clipped) = (left.Differences + right.Differences, letters.Length - left.Query - right.Query);
        return clipped <= kind.Overhang && differences <= MaxDivergence * letters.Length
            ? (new PlacedRead(read, span.Start, span.End, isReverse), differences + clipped)
            : null;
    }
}
