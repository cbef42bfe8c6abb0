using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Mapping;

/// <summary>
/// Aligns long reads with a text of some kb: it chains the k-mers that both have, and aligns what lies between those.
/// Each thread needs its own.
/// </summary>
/// <param name="spacing">One k-mer in so many is tried.</param>
internal sealed class ChainAligner(int spacing)
{
    // Near the expected place, so short a k-mer is seldom shared by chance.
    private const int K = 12;

    // What lies between two of them is aligned base by base.
    private const int MaxSpacing = 30;

    private readonly KmerSampling sampling = new(K, Math.Min(spacing, MaxSpacing));
    private readonly KmerHashTable table = new();
    private readonly Chainer chainer = new(K);
    private readonly BandAligner band = new();
    private readonly Wavefront extender = new();
    private readonly List<SampledKmer> kmers = [];
    private readonly List<KmerMatch> matches = [];
    private readonly List<KmerHit> hits = [];
    private readonly List<KmerHit> row = [];
    private readonly List<Edit> edits = [];

    public byte[] Text { get; private set; } = [];

    /// <summary>Says what the next reads are aligned with.</summary>
    public void Restart(byte[] text)
    {
        Text = text;
        table.Clear();
        sampling.Sample(text, kmers);
        table.Add(0, kmers, firstMatched: 0, matches);
    }

    /// <summary>The best alignment of a read near where it is expected to start; or null, if there is none.</summary>
    public AlignedRead? Align(byte[] read, int start)
    {
        Anchor(read, start);
        if (row.Count == 0)
        {
            return null;
        }

        var costs = ReadKind.Long.Costs;
        var (first, last) = (row[0], row[^1]);
        var before = extender.Leftwards(read.AsSpan(0, first.OnQuery), Text.AsSpan(0, first.OnTarget), costs);
        var after = extender.Rightwards(read.AsSpan(last.OnQuery), Text.AsSpan(last.OnTarget), costs);
        var block = new AlignedBlock(
            new Interval(first.OnQuery - before.Query, last.OnQuery + after.Query),
            new Interval(first.OnTarget - before.Target, last.OnTarget + after.Target)
        );

        edits.Clear();
        row.Add(last with { OnQuery = block.OnRead.End, OnTarget = block.OnContig.End });
        var (i, j) = (block.OnRead.Start, block.OnContig.Start);
        foreach (var hit in CollectionsMarshal.AsSpan(row))
        {
            band.Align(read.AsSpan(i..hit.OnQuery), Text.AsSpan(j..hit.OnTarget), edits, (i, j));
            (i, j) = (hit.OnQuery, hit.OnTarget);
        }

        return new AlignedRead(read, [block], [.. edits]);
    }

    private void Anchor(byte[] read, int start)
    {
        sampling.Sample(read, kmers);
        matches.Clear();
        table.Find(kmers, matches);
        hits.Clear();
        foreach (var match in CollectionsMarshal.AsSpan(matches))
        {
            var (own, other) = (match.OnQuery.Start, match.OnContig.Start);
            if (!match.IsOpposite && Math.Abs(other - own - start) <= ReadKind.Long.Shift + (own / K))
            {
                hits.Add(new KmerHit(Strand: 0, own, other, Kmer: 0));
            }
        }

        chainer.Best(CollectionsMarshal.AsSpan(hits), row);
    }
}
