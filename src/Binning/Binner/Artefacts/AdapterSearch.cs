using System.Text;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Artefacts;

/// <summary>
/// Finds the adapters of short reads with no list of them. One starts at a frequent k-mer that many different sequences
/// lead into. So does a mobile element; but a genome is read on both strands, and an adapter on one only. So may the
/// end of a virus; but that runs on into a genome, and an adapter leads nowhere.
/// </summary>
internal static class AdapterSearch
{
    private const long WordsPerTask = 1 << 16;

    /// <summary>The adapters among some <see cref="Junctions"/>.</summary>
    public static AdapterSet Find(
        ReadIndex index,
        List<(ulong Kmer, long Size)> candidates,
        int k,
        PackedPieces pieces,
        ReadKinds kinds,
        RunContext run
    )
    {
        run.Report("looking for adapters", 0, 0);
        var forward = new KmerSet(candidates.Select(candidate => candidate.Kmer), k).CountIn(pieces, kinds, run);
        var adapters = new List<Adapter>();
        var kmers = new Dictionary<ulong, int>();
        foreach (var (kmer, size) in candidates)
        {
            if (
                forward[kmer] >= Tuning.Reads.OneStrandFraction * size
                && !kmers.ContainsKey(kmer)
                && !LeadsIntoOne(kmer, k, kmers)
                && !IsOfGenome(index, kmer, k, size)
            )
            {
                var adapter = new Adapter(Follow(index.Bwt, kmer, k, kmers), size);
                if (!adapters.Exists(known => IsMisreadingOf(known, adapter)))
                {
                    adapters.Add(adapter);
                }
            }
        }

        return new AdapterSet(
            [.. adapters],
            [.. kmers.Select(kmer => new AdapterKmer(kmer.Key, kmer.Value)).OrderBy(kmer => kmer.Codes)]
        );
    }

    /// <summary>The commonest k-mers that many different sequences lead into, with their counts.</summary>
    public static List<(ulong Kmer, long Size)> Junctions(ReadIndex index, KmerCounts counts, int k, RunContext run)
    {
        var found = new List<(long Row, long Size)>();
        run.ForRanges(counts.Intervals.Words, WordsPerTask, (first, end) =>
            counts.Intervals.ForEach(first, end, (row, size) =>
            {
                if (size >= Tuning.Reads.MinReadsOfAdapter && IsJunction(index, row, size))
                {
                    lock (found)
                    {
                        found.Add((row, size));
                    }
                }
            })
        );
        var commonest = found
            .OrderBy(junction => (-junction.Size, junction.Row))
            .Take(Tuning.Reads.MaxAdapterCandidates);
        return [.. commonest.Select(junction => (SpellKmer(index, junction.Row, k), junction.Size))];
    }

    private static bool IsJunction(ReadIndex index, long row, long size)
    {
        var tree = index.Tree;
        var start = row;
        var rows = size;
        var preceded = 0L;
        for (var step = 0; step < Tuning.Reads.LeadIn; step++)
        {
            var best = (Start: 0L, Rows: 0L);
            for (var code = 0; code < Dna.Size; code++)
            {
                var first = tree.Lf(code, start);
                var count = tree.Lf(code, start + rows) - first;
                if (step == 0 && count > Tuning.Reads.CommonestBaseFraction * size)
                {
                    return false;
                }

                preceded += step == 0 ? count : 0;
                best = count > best.Rows ? (first, count) : best;
            }

            (start, rows) = best;
        }

        // A primer starts its reads, and so has few bases before it.
        return preceded >= Tuning.Reads.MinReadsOfAdapter && rows <= Tuning.Reads.CommonestLeadInFraction * preceded;
    }

    /// <summary>The k-mer that starts a row, found by narrowing down the rows one base at a time.</summary>
    private static ulong SpellKmer(ReadIndex index, long row, int k)
    {
        var interval = index.Bwt.Root;
        var kmer = 0UL;
        for (var i = 0; i < k; i++)
        {
            (var nucleotide, interval) = index
                .Bwt.EnumerateRight(interval)
                .Last(longer => longer.Interval.Start <= row);
            kmer |= (ulong)nucleotide << (i * Dna.CodeBits);
        }

        return kmer;
    }

    /// <summary>
    /// Whether a k-mer is only the last few bases of some inserts, followed by an adapter or a tail that is known.
    /// </summary>
    private static bool LeadsIntoOne(ulong kmer, int k, Dictionary<ulong, int> kmers) =>
        kmers.Any(known =>
            Enumerable
                .Range(1, k - Tuning.Reads.LeadIn)
                .Any(shift => kmer >> (shift * Dna.CodeBits) == (known.Key & Dna.KmerMask(k - shift)))
        );

    /// <summary>
    /// Whether the path of the commonest k-mers goes on and on, and not round a simple repeat; or whether reads start
    /// all along it, as they do in a transcript, which is read on one strand too.
    /// </summary>
    private static bool IsOfGenome(ReadIndex index, ulong kmer, int k, long size)
    {
        var (bwt, starts) = (index.Bwt, 0L);
        var maxStarts =
            Tuning.Reads.MaxShareOfStarts
            * size
            * Tuning.Reads.StepsOfStarts
            * index.Summary.Reads
            / index.Summary.Bases;
        for (var seen = new HashSet<ulong>(); seen.Add(kmer);)
        {
            var last = kmer >> Dna.CodeBits;
            var (nucleotide, interval) = bwt.EnumerateRight(bwt.Find(Dna.Spell(last, k - 1)))
                .DefaultIfEmpty()
                .MaxBy(longer => longer.Interval.Size);
            var preceded = bwt.EnumerateLeft(interval).Sum(longer => longer.Interval.Size);
            starts += seen.Count <= Tuning.Reads.StepsOfStarts ? interval.Size - preceded : 0;
            if (seen.Count > Tuning.Reads.GenomeSteps || (starts > maxStarts && starts >= Tuning.Reads.MinVariantReads))
            {
                return true;
            }

            if (interval.Size < Math.Max(Tuning.Reads.MinGenomeCount, Tuning.Reads.MinGenomeCountFraction * size))
            {
                return false;
            }

            kmer = Dna.Next(kmer, (int)nucleotide, k);
        }

        return false;
    }

    private static bool IsMisreadingOf(Adapter known, Adapter found) =>
        found.Reads < 2 * Tuning.Reads.VariantFraction * known.Reads
        && Enumerable
            .Range(0, found.Sequence.Length - Tuning.Reads.SharedWithMisreading + 1)
            .Any(start =>
                known.Sequence.AsSpan().IndexOf(found.Sequence.AsSpan(start, Tuning.Reads.SharedWithMisreading)) >= 0
            );

    /// <summary>
    /// Follows an adapter and its variants to the ends of the reads, collecting k-mers, and returns its commonest form.
    /// </summary>
    private static string Follow(BidirectionalBwt bwt, ulong first, int k, Dictionary<ulong, int> kmers)
    {
        var consensus = new StringBuilder(Dna.Spell(first, k));
        var start = bwt.Find(consensus.ToString());
        var minReads = Math.Max(Tuning.Reads.MinVariantReads, Tuning.Reads.VariantFraction * start.Size);
        for (
            var pending = new Stack<(BiInterval Interval, ulong Kmer, int Length, bool IsCommonest)>([
                (start, first, k, true),
            ]);
            pending.TryPop(out var form);

        )
        {
            kmers.TryAdd(form.Kmer, form.Length - k);
            var extensions = bwt.EnumerateRight(form.Interval)
                .Where(longer => longer.Interval.Size >= minReads && form.Length < Tuning.Reads.LongestAdapter);
            foreach (
                var (place, (nucleotide, interval)) in extensions
                    .OrderByDescending(longer => longer.Interval.Size)
                    .Index()
            )
            {
                var isCommonest = form.IsCommonest && place == 0;
                consensus.Append(isCommonest ? nucleotide : "");
                pending.Push(
                    (
                        interval,
                        Dna.Next(form.Kmer, (int)nucleotide, k),
                        form.Length + 1,
                        isCommonest
                    )
                );
            }
        }

        return consensus.ToString();
    }
}
