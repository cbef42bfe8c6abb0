using System.Runtime.InteropServices;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Profiling;

/// <summary>A read's alignment with a contig.</summary>
/// <param name="Contig">Its number.</param>
/// <param name="IsReverse">Whether it is the read's other strand that aligns.</param>
/// <param name="Block">The bases that do, on the contig's strand.</param>
/// <param name="Edits">Their differences, among <see cref="GenomeMapper.Edits"/>.</param>
/// <param name="Cost">Those, and something for the bases that do not align.</param>
internal readonly record struct ReadHit(int Contig, bool IsReverse, AlignedBlock Block, Range Edits, int Cost);

/// <summary>
/// Aligns a short read wherever it shares sampled k-mers with some contigs. What it finds holds until the next read.
/// Each thread needs its own.
/// </summary>
internal sealed class GenomeMapper(MappedContigs contigs)
{
    public const int PartLength = 200;

    // K-mers whose diagonals lie within so many bases are of one place.
    private const int Shift = 24;

    private readonly ShortReadAligner aligner = new(new Wavefront());
    private readonly List<SampledKmer> kmers = [];

    // A vote is a contig, above a bit for the strand, above where the read would start.
    private readonly List<long> votes = [];
    private readonly List<(int Votes, long Place)> places = [];
    private readonly List<Edit> edits = [];
    private readonly byte[] window = new byte[ReadKind.LongRead + (2 * Shift)];
    private readonly byte[] otherStrand = new byte[ReadKind.LongRead];

    /// <summary>The cheapest first.</summary>
    public List<ReadHit> Hits { get; } = [];

    public ReadOnlySpan<Edit> Edits => CollectionsMarshal.AsSpan(edits);

    private static ProfileTuning Rules => Tuning.Profiles;

    /// <param name="read">Shorter than a long read.</param>
    /// <param name="ticket">Any number, which decides among equals.</param>
    public void Map(ReadOnlySpan<byte> read, uint ticket)
    {
        Hits.Clear();
        edits.Clear();
        FindPlaces(read);
        if (places.Count == 0)
        {
            return;
        }

        var reverse = otherStrand.AsSpan(0, read.Length);
        read.CopyTo(reverse);
        Dna.ReverseComplementInPlace(reverse);
        for (
            var i = 0;
            i < Math.Min(places.Count, Rules.MaxPlaces) && places[i].Votes >= Rules.MinShareOfVotes * places[0].Votes;
            i++
        )
        {
            var (contig, isReverse) = (
                (int)(places[i].Place >> (Word.HalfSize + 1)),
                ((places[i].Place >> Word.HalfSize) & 1) != 0
            );
            Align(isReverse ? reverse : read, contig, isReverse, (int)places[i].Place - ReadKind.LongRead);
        }

        if (Hits.Count > 1)
        {
            Sort(ticket);
        }
    }

    private void Sort(uint ticket) =>
        Hits.Sort((one, other) => RankOf(one, ticket).CompareTo(RankOf(other, ticket)));

    private static (int, ulong) RankOf(ReadHit hit, uint ticket) =>
        (hit.Cost, (new Pair(hit.Contig, hit.Block.OnContig.Start).Key + ticket) * SplitMix.Golden * (ticket | 1));

    private void FindPlaces(ReadOnlySpan<byte> read)
    {
        var directory = contigs.Directory;
        MappedContigs.Sampling.Sample(read, kmers);
        foreach (var kmer in kmers)
        {
            directory.PrefetchSlot(kmer.Hash);
        }

        foreach (var kmer in kmers)
        {
            directory.PrefetchCopies(kmer.Hash);
        }

        votes.Clear();
        foreach (var kmer in kmers)
        {
            foreach (var (own, contig) in directory.CopiesOf(kmer.Hash).Span)
            {
                var isReverse = own.IsReverse != kmer.IsReverse;
                var start = own.Start - (isReverse ? read.Length - MappedContigs.Sampling.K - kmer.Start : kmer.Start);
                votes.Add((((2L * contig) + (isReverse ? 1 : 0)) << Word.HalfSize) + start + ReadKind.LongRead);
            }
        }

        votes.Sort();
        places.Clear();
        for (int first = 0, end = 1; first < votes.Count; first = end++)
        {
            for (; end < votes.Count && votes[end] - votes[first] <= Shift; end++) { }

            places.Add((end - first, votes[(first + end) / 2]));
        }

        places.Sort(static (one, other) => (other.Votes, one.Place).CompareTo((one.Votes, other.Place)));
    }

    private void Align(ReadOnlySpan<byte> read, int contig, bool isReverse, int start)
    {
        var whole = new Interval(0, contigs.LengthOf(contig));
        var (expected, first) = (new Interval(start, start + read.Length), edits.Count);
        var near = expected.Widened(Shift).Within(whole);
        var text = window.AsSpan(0, near.Length);
        contigs.Spell(contig, near.Start, text);
        aligner.Align(read, text, start - near.Start, Shift);
        if (aligner.Blocks.Count == 0)
        {
            return;
        }

        var block = aligner.Blocks[0];
        foreach (var other in aligner.Blocks)
        {
            block = other.OnRead.Length > block.OnRead.Length ? other : block;
        }

        foreach (var edit in aligner.Edits)
        {
            if (
                block.OnContig.Holds(new Interval(edit.Target, edit.Target + edit.TargetBases))
                && block.OnRead.Holds(new Interval(edit.Query, edit.Query + edit.QueryBases))
            )
            {
                edits.Add(edit with { Target = near.Start + edit.Target });
            }
        }

        var (aligned, possible, differences) = (
            block.OnRead.Length,
            expected.Within(whole).Length,
            edits.Count - first
        );
        if (
            aligned >= Math.Max(Rules.MinAligned, Rules.MinShareAligned * possible)
            && differences <= Rules.MaxDifferences * aligned
        )
        {
            // What sticks out past a contig's end might fit as well as anywhere, and costs one at most.
            var cost =
                differences
                + (Math.Max(0, possible - aligned) / Rules.BasesPerDifference)
                + (possible < read.Length ? 1 : 0);
            Hits.Add(
                new ReadHit(
                    contig,
                    isReverse,
                    block with
                    {
                        OnContig = block.OnContig.Shifted(near.Start),
                    },
                    first..edits.Count,
                    cost
                )
            );
        }
    }
}
