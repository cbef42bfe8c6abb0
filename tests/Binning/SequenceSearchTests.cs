using Bwtbin.Binning;
using Bwtbin.Binning.Components;
using Bwtbin.Binning.Searching;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Locating;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class SequenceSearchTests
{
    /// <summary>Reads whose tails give a few k-mers very many rows. Those of AT are palindromes at an even k.</summary>
    private static FsCheck.Gen<ReadCase> WithSimpleRepeats =>
        from seed in Gen.Choose(0, int.MaxValue)
        from unit in Gen.Elements("G", "AT", "CAG")
        from k in Gen.Choose(12, 15)
        let letters = new Families(seed, isNucleotide: true)
        let tail = string.Concat(Enumerable.Repeat(unit, 40))
        select new ReadCase([.. Enumerable.Range(0, 12).Select(i => letters.Random(15) + tail[..(20 + i)])], k);

    [Fact]
    public void ASearchEqualsComparingAllKmers() =>
        Property.Holds(
            from sample in Gen.Frequency((3, ReadCase.Any.Generator), (1, WithSimpleRepeats))
            from isCramped in Gen.Elements(false, true)
            select (sample, isCramped),
            job =>
            {
                var (reads, k) = (Array.ConvertAll(job.sample.Reads, Naive.Normalize), job.sample.K);
                string[] queries =
                [
                    string.Concat(reads.Take(3)) + "N" + reads.FirstOrDefault(),
                    "",
                    Naive.ReverseComplement(string.Concat(reads.Skip(2).SelectMany(Naive.Pieces))),
                    .. reads.TakeLast(2),
                ];
                int[] groups = [.. reads.Select((_, read) => read % 3)];
                using var index = job.sample.Build();
                var run = new RunContext
                {
                    Memory = new MemoryBudget { Work = job.isCramped ? 1 : MemoryBudget.Endless },
                };
                foreach (
                    var options in new SearchOptions[]
                    {
                        new(k),
                        new(k) { LabelsReads = true },
                        new(k) { LabelsReads = true, Groups = Partition.Of(groups) },
                    }
                )
                {
                    var result = SequenceSearch.Run(index, queries.Select(query => Query.Of("q", query)), options, run);
                    Assert.Equal(
                        queries.Select(query => ((long)Naive.Kmers(query, k).Count(), Held(query, reads, k))),
                        result.Queries.Select(query => (query.Kmers, query.Containment with { Identity = 0 }))
                    );
                    Assert.Equal(
                        options.LabelsReads ? reads.Select(read => BestQuery(read, queries, k)) : null,
                        result.Labels?.Labels.ToArray()
                    );
                    Assert.Equal(
                        from query in queries
                        from @group in Enumerable.Range(0, options.Groups is null ? 0 : 3)
                        let held = Held(query, [.. reads.Where((_, read) => groups[read] == @group)], k)
                        where held.Found > 0
                        select (@group, held),
                        result
                            .Queries.SelectMany(query => query.Groups)
                            .Select(held => (held.Group, held.Containment with { Identity = 0 }))
                    );
                }
            }
        );

    [Fact]
    public void APatternIsLocatedWhereItLies() => Property.Holds(ReadCase.Any, sample =>
        {
            var reads = Array.ConvertAll(sample.Reads, Naive.Normalize);
            var pattern = reads.SelectMany(read => Naive.Kmers(read, sample.K)).LastOrDefault("ACG");
            using var index = sample.Build();
            Assert.Equal(Occurrences(pattern, reads), index.Locate(pattern));
        });

    [Fact]
    public void VeryLongSequencesAreLocatedAndJoinedThroughSamples()
    {
        var random = new Families(1, isNucleotide: true);
        var (first, second) = (random.Random(150_000), random.Random(60_000));
        string[] reads =
        [
            first,
            second + "N" + Naive.ReverseComplement(first[500..560]),
            random.Random(9000),
            first[..40],
            random.Random(40),
        ];
        using var index = new ReadCase(reads, K: 1, Pairs: 0, Threads: 2).Build();
        Assert.All([first[510..540], first[..9], "GATTACA"], pattern =>
            Assert.Equal(Occurrences(pattern, reads), index.Locate(pattern))
        );
        Assert.Equal(
            [1, 1, 2, 1, 3],
            ReadComponents.Find(index, new ComponentOptions(31), new RunContext()).Labels.ToArray()
        );
        Assert.Equal(
            [1, 2, 3, 1, 4],
            ReadComponents
                .Find(index, new ComponentOptions(31) { StrandSpecific = true }, new RunContext())
                .Labels.ToArray()
        );
    }

    [Theory]
    [InlineData(0.5, 0.03)]
    [InlineData(15, 0.03)]
    [InlineData(2, 0.08)]
    public void IdentityIsRightAtAnyDepth(double depth, double distance)
    {
        var random = new Families(2, isNucleotide: true);
        var genome = random.Random(300_000);
        var places = new Random(3);
        string[] reads =
        [
            .. Enumerable
                .Range(0, (int)(depth * genome.Length / 150))
                .Select(_ => genome.Substring(places.Next(genome.Length - 150), 150)),
        ];
        using var index = new ReadCase(reads, K: 1, Pairs: 0, Threads: 2).Build();

        // A quarter of the changes put the same base back.
        var relative = Query.Of("relative", random.Mutate(genome, distance / 0.75));
        Assert.Equal(
            1 - distance,
            SequenceSearch.Run(index, [relative], new()).Queries[0].Containment.Identity,
            tolerance: 0.005
        );
    }

    private static IEnumerable<Occurrence> Occurrences(string pattern, string[] reads) =>
        from read in Enumerable.Range(0, reads.Length)
        from offset in Enumerable.Range(0, Math.Max(0, reads[read].Length - pattern.Length + 1))
        let there = reads[read].Substring(offset, pattern.Length)
        where there == pattern || there == Naive.ReverseComplement(pattern)
        select new Occurrence(read, offset, there != pattern);

    private static IEnumerable<string> KmersOf(string letters, int k) =>
        Naive.Kmers(letters, k).Select(Naive.Canonical);

    private static Containment Held(string query, string[] reads, int k)
    {
        var inReads = reads.SelectMany(read => KmersOf(read, k)).CountBy(kmer => kmer).ToDictionary();
        var counts = KmersOf(query, k).Where(inReads.ContainsKey).Select(kmer => inReads[kmer]).Order().ToList();
        var own = KmersOf(query, k).ToHashSet();
        var median = counts.Count == 0 ? 0 : (counts[(counts.Count - 1) / 2] + counts[counts.Count / 2]) / 2.0;
        return new Containment(counts.Count, median, reads.Count(read => own.Overlaps(KmersOf(read, k))), Identity: 0);
    }

    private static int BestQuery(string read, string[] queries, int k)
    {
        var shared = queries
            .Select(query => KmersOf(read, k).Count(KmersOf(query, k).ToHashSet().Contains))
            .Prepend(0)
            .ToList();
        return shared.IndexOf(shared.Max());
    }
}
