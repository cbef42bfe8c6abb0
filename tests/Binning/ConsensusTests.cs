using System.Text;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Simulation;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>The routines under the layout and the contigs, each beside a plain twin.</summary>
public sealed class ConsensusTests
{
    private static readonly RunContext Run = new();
    private static readonly FsCheck.Gen<int> Seeds = Gen.Choose(0, int.MaxValue);

    [Fact]
    public void TheWavefrontFindsTheFewestEditsAndTracesThem() => Property.Holds(Seeds, seed =>
        {
            var letters = new Families(seed, isNucleotide: true);
            var target = letters.Random(60 + (seed % 200));
            var query = letters.Mutate(target, 0.03, indels: seed % 3);
            var aligner = new Wavefront();
            var costs = new Costs(Penalty: 2, MaxDrop: 100);
            var found = aligner.Rightwards(Bytes(query), Bytes(target), costs);
            var edits = new List<Edit>();
            aligner.Trace(edits, 0, 0);
            Assert.InRange(found.Target, target.Length - 20, target.Length);
            Assert.Equal(Naive.EditDistance(query[..found.Query], target[..found.Target]), found.Differences);

            var edited = new StringBuilder(target[..found.Target]);
            foreach (var edit in Enumerable.Reverse(edits))
            {
                edited
                    .Remove(edit.Target, edit.TargetBases)
                    .Insert(edit.Target, query.AsSpan(edit.Query, edit.QueryBases));
            }

            Assert.Equal(query[..found.Query], edited.ToString());
            Assert.Equal(found, aligner.Leftwards(Bytes(Backwards(query)), Bytes(Backwards(target)), costs));
        });

    [Fact]
    public void AnExtensionEndsWhereTheSequencesPart() => Property.Holds(Seeds, seed =>
        {
            var letters = new Families(seed, isNucleotide: true);
            var shared = letters.Random(100);
            var (query, target) = (Bytes(shared + letters.Random(200)), Bytes(shared + letters.Random(200)));
            Assert.InRange(new Wavefront().Rightwards(query, target, ReadKind.Of(150).Costs).Query, 100, 130);
        });

    [Fact]
    public void TheNearestSeedIsFound() => Property.Holds(Seeds, seed =>
        {
            var random = new Random(seed);
            var text = Bytes(new Families(seed, isNucleotide: true).Random(100));
            var (word, expected, distance) = (text[50..53], random.Next(-20, 120), random.Next(40));
            var distances = Enumerable
                .Range(0, text.Length)
                .Where(start => Math.Abs(start - expected) <= distance && text.AsSpan(start).StartsWith(word))
                .Select(start => (int?)Math.Abs(start - expected));
            var found = NearMatch.Nearest(word, text, expected, distance);
            Assert.Equal(distances.Min(), found is { } start ? Math.Abs(start - expected) : null);
            Assert.True(found is null || text.AsSpan(found.Value).StartsWith(word));
        });

    [Fact]
    public void ReadsAreSpeltOnBothStrandsAndCompared() => Property.Holds(ReadCase.Any, sample =>
        {
            using var index = sample.Build();
            using var scope = new DisposalScope();
            var lengths = Array.ConvertAll(index.Catalog.Lengths, length => length - (length / 5));
            var pieces = scope.Add(ReadRecovery.AllPieces(index, Run));
            var all = new ReadLetters(new ReadKinds(index), pieces, lengths, [], scope);
            foreach (var read in index.Catalog.PieceReads.Distinct())
            {
                var text = string.Concat(
                    index.RecoverRead(read)[..lengths[read]].Select(letter => "ACGT".Contains(letter) ? letter : 'N')
                );
                var other = string.Concat(Backwards(text).Select(letter => "TGCAN"["ACGTN".IndexOf(letter)]));
                Assert.Equal(Bytes(text), all.Of(new PlacedRead(read, 0, 0, IsReverse: false)));
                Assert.Equal(Bytes(other), all.Of(new PlacedRead(read, 0, 0, IsReverse: true)));
                var (start, rest) = (new Interval(0, text.Length / 3), new Interval(text.Length / 3, text.Length));
                var split = new ReadLetters(all.Kinds, pieces, lengths, [new(read, start), new(read, rest)], scope);
                Assert.Equal(Bytes(text[rest.Start..]), split.Of(new PlacedRead(read, 0, 0, IsReverse: false)));
                Assert.Equal(Bytes(text[..start.End]), split.Of(all.Count, start));
                Assert.Equal(read, split.InIndex(all.Count));
                Assert.Equal(
                    text.Zip(other).Count(two => two.First != two.Second),
                    Dna.Mismatches(Bytes(text), Bytes(other))
                );
            }
        });

    /// <summary>There are votes enough for the pileup to settle some on the way.</summary>
    [Fact]
    public void ThePileupGivesTheHeaviestLetterOfEachColumn() => Property.Holds(Seeds, seed =>
        {
            var random = new Random(seed);
            var sequence = Bytes(new Families(seed, isNucleotide: true).Random(3000));
            var pileup = new Pileup(sequence);
            var columns = sequence.Select(_ => new Dictionary<byte, int>()).ToArray();
            foreach (var start in Enumerable.Range(0, 1500).Select(_ => random.Next(20, 2900)).Order())
            {
                var weight = random.Next(1, Pileup.MaxWeight);
                pileup.Pass(start);
                pileup.Cover(new Interval(start, start + 9), weight);
                pileup.Cover(start + 9, [.. Enumerable.Repeat((byte)weight, 31)]);
                for (var i = start; i < start + 40; i++)
                {
                    var letter = "ACGT-"u8[random.Next(5)];
                    columns[i][letter] = columns[i].GetValueOrDefault(letter) + weight;
                    if (letter != sequence[i])
                    {
                        pileup.Replace(i, letter == '-' ? null : letter, weight);
                    }
                }
            }

            var winners = columns.Select((column, i) =>
                column.Count == 0
                    ? (byte)'N'
                    : column.MaxBy(vote => (vote.Value, vote.Key == sequence[i], -"ACGT-"u8.IndexOf(vote.Key))).Key
            ).ToList();
            Assert.Equal(winners.Where(letter => letter != '-'), pileup.Finish());
            Assert.Equal(winners.Take(2000).Count(letter => letter != '-'), pileup.Moved(2000));
        }, runs: 10);

    [Fact]
    public void TheHashTableFindsEverySampledKmerOnEitherStrand() =>
        Property.Holds(
            Seeds,
            seed =>
            {
                var letters = new Families(seed, isNucleotide: true);
                var contig = letters.Random(5000);
                var query = contig[1000..1400] + letters.Random(100) + Naive.ReverseComplement(contig[3000..3400]);
                var (table, seeds, matches) = (new KmerHashTable(), new List<SampledKmer>(), new List<KmerMatch>());
                KmerHashTable.Sampling.Sample(Bytes(contig), seeds);
                table.Add(0, seeds, firstMatched: 0, []);
                table.Add(1, seeds, firstMatched: 1, []);
                table.Remove(1, seeds);
                KmerHashTable.Sampling.Sample(Bytes(query), seeds);
                table.Find(seeds, matches);
                var expected =
                    from own in seeds
                    let kmer = query.Substring(own.Start, KmerHashTable.K)
                    from strand in new[] { kmer, Naive.ReverseComplement(kmer) }.Distinct()
                    let start = contig.IndexOf(strand, StringComparison.Ordinal)
                    where start >= 0
                    select (own.Start, start, strand != kmer);
                Assert.InRange(matches.Count, 80, 190);
                Assert.Equal(
                    expected,
                    matches.Select(match => (match.OnQuery.Start, match.OnContig.Start, match.IsOpposite))
                );
            },
            runs: 20
        );

    [Fact]
    public void DepthsAreThoseOfAPlainCount() => Property.Holds(Seeds, seed =>
        {
            var random = new Random(seed);
            var reads = Enumerable
                .Range(0, 40)
                .Select(read => (read, Start: random.Next(200)))
                .Select(read => new PlacedRead(
                    read.read,
                    read.Start,
                    read.Start + random.Next(1, 80),
                    IsReverse: false
                ));
            var contig = new DraftContig(new byte[200], [.. reads]) { IsCircular = seed % 2 == 0 };
            var depths = new ContigDepths(read => read < 15 ? 0 : 2).Of(contig);
            Assert.Equal([0, 2], depths.Select(depth => depth.Sample));
            foreach (var (sample, depth) in depths)
            {
                var counts = Enumerable
                    .Range(0, 200)
                    .Select(position =>
                        contig.Reads.Count(read =>
                            read.Read < 15 == (sample == 0)
                            && (
                                (read.Start <= position && position < read.End)
                                || (contig.IsCircular && position + 200 < read.End)
                            )
                        )
                    )
                    .ToList();
                Assert.Equal(counts.Average(), depth.Mean, 1e-4);
                Assert.Equal(counts.Average(count => Math.Pow(count - counts.Average(), 2)), depth.Variance, 1e-4);
            }
        });

    [Fact]
    public void OppositeStrandsOfAnyLengthAreJoinedToTheBase() => Property.Holds(Seeds, seed =>
        {
            var random = new Random(seed);
            var pose = new Pose(random.Next(-99, 99), random.Next(2) == 0);
            var onSecond = new Interval(random.Next(50), random.Next(51, 150));
            var bundle = new Bundle(0, 1, pose.Of(onSecond), onSecond, pose.IsReverse, onSecond.Length, 0, 0);
            Assert.Equal(pose.Bits, bundle.Pose.Bits);
        });

    [Fact]
    public void NearlyEveryReadOfARealLibraryLiesWhereItCameFrom()
    {
        var pairs = SimulatedCommunity.Pairs([new("a", 100_000, 0.5, 15)], seed: 3, traits: LibraryTraits.Real);
        var origins = pairs.SelectMany(pair => new[] { pair.Origins.First, pair.Origins.Second }).ToArray();
        using var index = Binned.IndexOf(pairs);
        using var scope = new DisposalScope();
        var layout = FirstGraph.Of(index, scope, Run).Drafts;

        // Each read says how its contig lies along the genome.
        var claims = Enumerable.Range(0, layout.Count)
            .Select(draft => layout.ReadsOf(draft).ToArray())
            .Where(reads => reads.Length > 20)
            .Select(reads => reads.CountBy(read =>
                origins[read.Read].Of(new Pose(read.IsReverse ? read.End : read.Start, read.IsReverse).Inverse).Bits
            ).Select(claim => claim.Value).ToList())
            .ToList();
        Assert.InRange(claims.Sum(counts => counts.Sum()), 0.97 * origins.Length, origins.Length);
        Assert.InRange(claims.Sum(counts => counts.Sum() - counts.Max()), 0, 0.002 * origins.Length);
    }

    private static byte[] Bytes(string text) => Encoding.ASCII.GetBytes(text);

    private static string Backwards(string text) => string.Concat(text.Reverse());
}
