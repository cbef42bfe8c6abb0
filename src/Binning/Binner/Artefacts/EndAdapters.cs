using System.Text;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Artefacts;

/// <summary>
/// Finds the adapters and barcodes of long reads with no list of them. Their k-mers are common in the first or last
/// bases of the reads, and rare further in, where a genome's own repeat is just as common. The end of a linear genome
/// lies at the ends of reads too; but those reads all go on alike, and the reads of one adapter do not.
/// </summary>
internal static class EndAdapters
{
    /// <summary>Noisy reads have several such k-mers of an adapter right, and a genome seldom has one.</summary>
    public const int K = 13;

    /// <summary>An adapter with its barcode lies within so many bases of an end.</summary>
    public const int EndLength = 200;

    /// <summary>The adapters, and each k-mer of theirs with the bases from it to the adapter's inner end.</summary>
    /// <remarks>A read's end is seen as the start of its other strand, so every k-mer reads inwards.</remarks>
    public static (List<Adapter> Adapters, Dictionary<ulong, int> Kmers) Find(Texts reads, RunContext run)
    {
        run.Report("looking for adapters", 0, 0);
        var usable = Enumerable.Range(0, reads.Count).Where(read => reads.Lengths[read] >= 3 * EndLength).ToList();
        var stride = 1 + (usable.Count / Tuning.Reads.MaxReadsSeen);
        var found = new (List<Adapter> Adapters, Dictionary<ulong, int> Kmers)[2];
        run.For(found.Length, side =>
        {
            var starts = usable.Where((_, i) => i % stride == 0).Select(read => StartOf(reads, read, side == 1));
            found[side] = Paths(Enriched([.. starts]), stride, isReverse: side == 1);
        });
        var kmers = found[0].Kmers;
        foreach (var (kmer, rest) in found[1].Kmers)
        {
            kmers.TryAdd(kmer, rest);
        }

        return ([.. found.SelectMany(side => side.Adapters).OrderByDescending(adapter => adapter.Reads)], kmers);
    }

    /// <summary>The k-mers of some letters, from left to right, with the first base in the lowest bits.</summary>
    public static ulong[] KmersOf(ReadOnlySpan<byte> letters)
    {
        var kmers = new ulong[Math.Max(0, letters.Length - K + 1)];
        var kmer = 0UL;
        for (var i = 0; i < letters.Length; i++)
        {
            kmer = Next(kmer, Dna.CodeOf(letters[i]));
            if (i >= K - 1)
            {
                kmers[i - K + 1] = kmer;
            }
        }

        return kmers;
    }

    private static ulong Next(ulong kmer, int code) => Dna.Next(kmer, code, K);

    private static ulong Previous(ulong kmer, int code) => ((kmer << Dna.CodeBits) | (uint)code) & Dna.KmerMask(K);

    private static byte[] StartOf(Texts reads, int read, bool isReverse)
    {
        var whole = reads.Lengths[read];
        var length = Math.Min(reads.Lengths[read] - EndLength, EndLength + Tuning.Reads.ComparedLength);
        return isReverse
            ? Dna.ReverseComplement(reads.Spell(read, new Interval(whole - length, whole)))
            : reads.Spell(read, new Interval(0, length));
    }

    /// <summary>The k-mers of adapters, each with the number of starts that have it.</summary>
    private static Dictionary<ulong, int> Enriched(byte[][] starts)
    {
        var (outer, inner) = (Listed(0), Listed(EndLength));
        var enriched = new Dictionary<ulong, int>();
        for (int first = 0, end; first < outer.Count; first = end)
        {
            var kmer = outer[first] >> 32;
            end = CountBelow(outer, kmer + 1, first);
            if (
                end - first >= Tuning.Reads.MinReadsOfEndAdapter
                && end - first
                    >= Tuning.Reads.MinEnrichment * (CountBelow(inner, kmer + 1, 0) - CountBelow(inner, kmer, 0))
                && !GoOnAlike([.. Spread(outer[first..end]).Select(key => starts[(int)key])])
            )
            {
                enriched[kmer] = end - first;
            }
        }

        return enriched;

        // Each k-mer of each start once, above the start's number.
        List<ulong> Listed(int from)
        {
            var keys = new List<ulong>(starts.Length * EndLength);
            foreach (var (number, start) in starts.Index())
            {
                keys.AddRange(
                    KmersOf(start.AsSpan(from, EndLength)).Distinct().Select(kmer => (kmer << 32) | (uint)number)
                );
            }

            keys.Sort();
            return keys;
        }

        static int CountBelow(List<ulong> keys, ulong kmer, int from)
        {
            var place = keys.BinarySearch(from, keys.Count - from, kmer << 32, comparer: null);
            return place < 0 ? ~place : place;
        }
    }

    /// <summary>
    /// A few from all over a list. Reads that were taken from a sorted BAM file overlap their neighbours.
    /// </summary>
    private static IEnumerable<ulong> Spread(List<ulong> keys) =>
        keys.OrderBy(key => SplitMix.Mix((uint)key)).Take(Tuning.Reads.MaxComparisons + 1);

    private static bool GoOnAlike(byte[][] starts)
    {
        var sequels = Array.ConvertAll(starts, start => KmersOf(start.AsSpan(EndLength)));
        var alike = sequels
            .Zip(sequels.Skip(1))
            .Count(pair => pair.First.Intersect(pair.Second).Count() >= Tuning.Reads.MinSharedKmers);
        return alike > Tuning.Reads.MaxAlike * (starts.Length - 1);
    }

    /// <summary>
    /// Spells the commonest k-mers into adapters. A variant or a barcode ends where it meets one of those.
    /// </summary>
    private static (List<Adapter>, Dictionary<ulong, int>) Paths(
        Dictionary<ulong, int> counts,
        int stride,
        bool isReverse
    )
    {
        var (adapters, rests) = (new List<Adapter>(), new Dictionary<ulong, int>());
        foreach (
            var (seed, count) in counts
                .OrderBy(kmer => (-kmer.Value, kmer.Key))
                .Where(kmer => !rests.ContainsKey(kmer.Key))
        )
        {
            var (before, after) = (Follow(seed, count, Previous), Follow(seed, count, Next));
            List<ulong> path = [.. before.AsEnumerable().Reverse(), seed, .. after];
            var onward = Enumerable.Range(0, Dna.Size).Max(code => rests.GetValueOrDefault(Next(path[^1], code), -1));
            foreach (var (i, kmer) in path.Index())
            {
                rests.TryAdd(kmer, path.Count - i + Math.Max(K - 1, onward));
            }

            var spelled = Dna.Spell(path[0], K - 1) + string.Concat(path.Select(kmer => Dna.Spell(kmer, K)[^1]));
            spelled = isReverse
                ? Encoding.ASCII.GetString(Dna.ReverseComplement(Encoding.ASCII.GetBytes(spelled)))
                : spelled;
            if (
                spelled.Length >= Tuning.Reads.MinAdapterLength
                && (adapters.Count == 0 || count * stride >= Tuning.Reads.MinShareOfVariant * adapters[0].Reads)
            )
            {
                adapters.Add(new Adapter(spelled, (long)count * stride));
            }
        }

        // A few k-mers that make no adapter are chance.
        return (adapters, adapters.Count > 0 ? rests : []);

        List<ulong> Follow(ulong kmer, int count, Func<ulong, int, ulong> step)
        {
            var path = new List<ulong>();
            while (path.Count < EndLength)
            {
                var from = kmer;
                kmer = Enumerable.Range(0, Dna.Size).Select(code => step(from, code)).MaxBy(counts.GetValueOrDefault);
                if (counts.GetValueOrDefault(kmer) < Tuning.Reads.MinShareOfPath * count || rests.ContainsKey(kmer))
                {
                    break;
                }

                path.Add(kmer);
            }

            return path;
        }
    }
}
