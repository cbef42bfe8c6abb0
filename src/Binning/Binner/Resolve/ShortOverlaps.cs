using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Resolve;

/// <summary>
/// Finds the overlaps of contigs' ends that are too short or too noisy to share a sampled k-mer. Each is weighed by how
/// seldom its bases would match by chance in this genome, against the number of ends that could be the partner.
/// </summary>
internal sealed class ShortOverlaps
{
    private const int MaxLength = 100;

    // Without a pair, ends are compared if one has, within so many bases of its end, one of the other's first words.
    private const int MaxUnlinkedLength = 48;
    private const int WordLength = 8;
    private const int Words = 3;

    // The chance of a base depends on so many before it, as counted in so many bases of the contigs.
    private const int Order = 3;
    private const int MaxCounted = 1 << 18;

    private readonly List<DraftContig> contigs;
    private readonly MateLinks links;
    private readonly RunContext run;
    private readonly double[] surprises = new double[1 << ((Order + 1) * Dna.CodeBits)];

    public ShortOverlaps(List<DraftContig> contigs, MateLinks links, RunContext run)
    {
        (this.contigs, this.links, this.run) = (contigs, links, run);
        var (counts, counted) = (Array.ConvertAll(surprises, _ => 1.0), 0);
        foreach (var letters in contigs.Select(contig => contig.Letters).TakeWhile(_ => counted < MaxCounted))
        {
            for (int i = 0, word = 0; i < letters.Length && counted++ < MaxCounted; i++)
            {
                counts[word = Next(word, letters[i])]++;
            }
        }

        for (var word = 0; word < counts.Length; word++)
        {
            var context = counts.AsSpan(word & ~Dna.CodeMask, Dna.Size);
            surprises[word] = Math.Log((context[0] + context[1] + context[2] + context[3]) / counts[word]);
        }
    }

    /// <summary>The joins of the ends that pairs link, and of those that lead nowhere else.</summary>
    /// <param name="known">The joins that longer overlaps give.</param>
    public IEnumerable<Join> Beside(List<Join> known)
    {
        var tried = known.SelectMany(join => new[] { (join.From, join.To), (join.To, join.From) }).ToHashSet();
        var linked = run.Map(
            links.Ends.Where(ends => !tried.Contains(ends)).ToList(),
            ends => Of(ends, MaxLength, Tuning.Resolve.MinLogOddsIfLinked)
        );
        List<Join> joins = [.. linked.OfType<Join>().Where(join => join.Pairs > 0)];

        var taken = known.Concat(joins).SelectMany(join => new[] { join.From, join.To }).ToHashSet();
        var loose = ContigEnd
            .AllOf(contigs.Count)
            .Where(end =>
                !taken.Contains(end)
                && contigs[end.Contig] is { Length: > MaxUnlinkedLength, LongestRead: < ReadKind.LongRead }
            )
            .ToList();
        var least = Tuning.Resolve.MinLogOddsOfOverlap + Math.Log(Math.Max(loose.Count, Tuning.Resolve.MinEnds));
        return joins.Concat(
            SharingAWord(loose, least).Select(ends => Of(ends, MaxUnlinkedLength, least)).OfType<Join>()
        );
    }

    private static int Next(int word, byte letter) =>
        ((word << Dna.CodeBits) | Dna.CodeOf(letter)) & (int)Dna.KmerMask(Order + 1);

    private static int WordAt(byte[] letters, int start) => (int)Dna.Pack(letters.AsSpan(start, WordLength));

    /// <summary>The ends that overlap well enough where a word of one lies in the other.</summary>
    private IEnumerable<(ContigEnd, ContigEnd)> SharingAWord(List<ContigEnd> ends, double least)
    {
        var heads = run.Map(ends, end => HeadOf(end, MaxUnlinkedLength));
        var byWord = Members.Of(Words * ends.Count, 1 << (WordLength * Dna.CodeBits), word =>
            WordAt(heads[word / Words], word % Words * WordLength)
        );
        var found = new List<(ContigEnd, ContigEnd)>[ends.Count];
        run.ForEach(ends.Count, i =>
        {
            var (end, tail) = (ends[i], Dna.ReverseComplement(heads[i]));
            found[i] = [];

            for (var start = 0; start + WordLength <= tail.Length; start++)
            {
                var words = byWord[WordAt(tail, start)];
                foreach (var word in words[..Math.Min(words.Length, KmerHashTable.MaxCopies)])
                {
                    var (other, length) = (word / Words, tail.Length - start + (word % Words * WordLength));
                    if (
                        ends[other].Contig > end.Contig
                        && length <= tail.Length
                        && Fits(tail, heads[other], length, least)
                    )
                    {
                        found[i].Add((end, ends[other]));
                    }
                }
            }
        });
        return found.SelectMany(own => own).Distinct();
    }

    /// <summary>The first bases of the strand that enters a contig by an end.</summary>
    private byte[] HeadOf(ContigEnd end, int length) =>
        Dna.ReverseComplement(contigs[end.Contig].Tail(end.IsRight, length));

    /// <summary>
    /// The overlap of two ends, if just one has enough log odds. In a simple repeat they fit in several ways.
    /// </summary>
    private Join? Of((ContigEnd One, ContigEnd Other) ends, int most, double least)
    {
        most = Math.Min(most, Math.Min(contigs[ends.One.Contig].Length, contigs[ends.Other.Contig].Length) - 1);
        var (tail, head) = (contigs[ends.One.Contig].Tail(ends.One.IsRight, most), HeadOf(ends.Other, most));
        Join? best = null;
        for (var length = 1; length <= most; length++)
        {
            if (!Fits(tail, head, length, least))
            {
                continue;
            }

            if (best is not null)
            {
                return null;
            }

            var mismatches = Dna.Mismatches(tail.AsSpan(^length), head.AsSpan(0, length));
            var isOpposite = ends.One.IsRight == ends.Other.IsRight;
            var overlap = new Overlap(PartAt(ends.One, length), PartAt(ends.Other, length), isOpposite, mismatches);
            best = new Join(overlap, ends.One.IsRight, links.Across(ends.One, ends.Other, length));
        }

        return best;
    }

    private bool Fits(byte[] tail, byte[] head, int length, double least) =>
        Dna.Size * Dna.Mismatches(tail.AsSpan(^length), head.AsSpan(0, length)) <= length
        && LogOddsOf(tail, head.AsSpan(0, length)) >= least;

    private double LogOddsOf(byte[] tail, ReadOnlySpan<byte> head)
    {
        var (logOdds, start, word) = (0.0, tail.Length - head.Length, 0);
        for (var i = Math.Max(0, start - Order); i < tail.Length; i++)
        {
            word = Next(word, tail[i]);
            logOdds += i < start ? 0 : tail[i] == head[i - start] ? surprises[word] : Tuning.Resolve.LogOddsOfMismatch;
        }

        return logOdds;
    }

    private AlignedPart PartAt(ContigEnd end, int length)
    {
        var contig = contigs[end.Contig];
        return new AlignedPart(
            contig,
            end.Contig,
            new Interval(0, length).Shifted(end.IsRight ? contig.Length - length : 0)
        );
    }
}
