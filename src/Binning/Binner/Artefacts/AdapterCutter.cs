using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Artefacts;

/// <summary>Cuts adapters off the ends of long reads, and splits a read that has one in its middle.</summary>
internal sealed class AdapterCutter
{
    // Most k-mers of a read are turned away by their low bits.
    private const int FilterMask = (1 << 20) - 1;

    private readonly Dictionary<ulong, int> rests;
    private readonly bool[] mayBeKnown = new bool[FilterMask + 1];

    /// <param name="rests">
    /// Each k-mer of an adapter, read inwards, and the bases from its start to the molecule.
    /// </param>
    public AdapterCutter(Dictionary<ulong, int> rests)
    {
        this.rests = rests;
        foreach (var kmer in rests.Keys)
        {
            mayBeKnown[kmer & FilterMask] = mayBeKnown[Dna.ReverseComplement(kmer, EndAdapters.K) & FilterMask] = true;
        }
    }

    /// <summary>The stretches of a read between its adapters, from left to right. Some may be empty.</summary>
    public IEnumerable<Interval> Molecules(byte[] read)
    {
        var start = 0;
        foreach (var (adapter, covered) in Adapters(read))
        {
            var isFirst = adapter.Start < EndAdapters.EndLength;
            var isLast = read.Length - adapter.End < EndAdapters.EndLength;
            if (isFirst || isLast || covered >= Tuning.Reads.MinCoveredOfAdapter)
            {
                yield return new Interval(start, isFirst ? start : Math.Max(start, adapter.Start));
                start = isLast && !isFirst ? read.Length : Math.Clamp(adapter.End, start, read.Length);
            }
        }

        yield return new Interval(start, read.Length);
    }

    /// <summary>Each run of k-mers of adapters, up to where those end, and the bases that the k-mers cover.</summary>
    private List<(Interval Bases, int Covered)> Adapters(byte[] read)
    {
        var found = new List<(Interval Bases, int Covered)>();
        var (kmers, last) = (EndAdapters.KmersOf(read), 0);
        for (var i = 0; i < kmers.Length; i++)
        {
            if (!mayBeKnown[kmers[i] & FilterMask] || ExtentOf(kmers[i], i) is not { } bases)
            {
                continue;
            }

            if (found.Count > 0 && i - last <= Tuning.Reads.MaxGapInAdapter)
            {
                found[^1] = (found[^1].Bases.Hull(bases), found[^1].Covered + Math.Min(EndAdapters.K, i - last));
            }
            else
            {
                found.Add((bases, EndAdapters.K));
            }

            last = i;
        }

        return found;
    }

    private Interval? ExtentOf(ulong kmer, int position) =>
        rests.TryGetValue(kmer, out var rest) ? new Interval(position, position + rest)
        : rests.TryGetValue(Dna.ReverseComplement(kmer, EndAdapters.K), out rest)
            ? new Interval(position + EndAdapters.K - rest, position + EndAdapters.K)
        : null;
}
