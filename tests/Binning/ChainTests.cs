using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

/// <summary>The routines under the layout and the consensus of long reads, each beside a plain twin.</summary>
public sealed class ChainTests
{
    private static readonly FsCheck.Gen<int> Seeds = Gen.Choose(0, int.MaxValue - 1);

    [Fact]
    public void BothStrandsGiveTheSameSampleOfKmers() => Property.Holds(Seeds, seed =>
        {
            var text = new Families(seed, isNucleotide: true).Random(4000);
            var sampling = new KmerSampling(K: 13 + (2 * (seed % 9)), Spacing: 1 + (seed % 7));
            var (own, other) = (SampleOf(text, sampling), SampleOf(Naive.ReverseComplement(text), sampling));
            Assert.InRange(own.Count * sampling.Spacing, 3300, 4700);
            Assert.Equal(
                own.Select(kmer => (kmer.Hash, kmer.Start, kmer.IsReverse)),
                other.Select(kmer => (kmer.Hash, text.Length - sampling.K - kmer.Start, !kmer.IsReverse)).Reverse()
            );
            var kmers = own.Select(kmer => Naive.Canonical(text.Substring(kmer.Start, sampling.K)));
            Assert.InRange(kmers.Distinct().Count() - own.DistinctBy(kmer => kmer.Hash).Count(), 0, 1);
        }, runs: 30);

    [Fact]
    public void AKmerIsSampledWhereverItLies() => Property.Holds(Seeds, seed =>
        {
            var text = new Families(seed, isNucleotide: true).Random(seed % 2500);
            var sampling = new KmerSampling(K: 12 + (seed % 20), Spacing: 1 + (seed % 7));
            var kept = Enumerable
                .Range(0, Math.Max(0, text.Length + 1 - sampling.K))
                .Where(start => SampleOf(text.Substring(start, sampling.K), sampling).Count == 1);
            Assert.Equal(kept, SampleOf(text, sampling).Select(kmer => kmer.Start));
        });

    [Fact]
    public void HitsAreGroupedAsByAStableSort()
    {
        var groups = new HitGroups<KmerHit>();
        Property.Holds(
            Seeds,
            seed =>
            {
                var (random, least) = (new Random(seed), 1 + (seed % 3));
                KmerHit[] hits =
                [
                    .. Enumerable.Range(0, seed % 500).Select(i => new KmerHit(random.Next(1 + (seed % 300)), i, 0, 0)),
                ];
                Assert.Equal(
                    hits.GroupBy(hit => hit.Strand)
                        .Where(same => same.Count() >= least)
                        .OrderBy(same => same.Key)
                        .Select(same => same.ToArray()),
                    groups.Of(hits, least).ConvertAll(range => groups[range].ToArray())
                );
            }
        );
    }

    [Fact]
    public void TheDirectoryListsTheFirstCopiesOfEachKmerThatFits() => Property.Holds(Seeds, seed =>
        {
            var letters = new Families(seed, isNucleotide: true);
            var (genome, unit) = (letters.Random(seed % 2 == 0 ? 70_000 : 500), letters.Random(9));
            string[] texts =
            [
                genome,
                string.Concat(Enumerable.Repeat(unit, 80)),
                "",
                letters.Mutate(genome[..400], 0.02),
            ];
            var (sampling, minCopies, bytes) = (new KmerSampling(13, 4), 1 + (seed % 3), seed % 5 == 0 ? 900 : 1 << 30);
            using var scope = new DisposalScope();
            var run = new RunContext { Threads = 3, Memory = new MemoryBudget { Work = 30_000 } };
            var directory = new KmerDirectory(TextsOf(texts), sampling, minCopies, bytes, scope, run);
            var copies = texts.SelectMany((text, number) =>
                SampleOf(text, sampling).Select(kmer => new KmerCopy(kmer, number))
            );
            foreach (var own in copies.GroupBy(copy => copy.Kmer.Hash))
            {
                var isKept = own.Count() >= minCopies && own.Key < directory.EndOfHashes;
                Assert.Equal(
                    own.Take(isKept ? KmerDirectory.MaxCopies : 0),
                    directory.CopiesOf(own.Key).Span.ToArray()
                );
            }

            Assert.InRange(directory.Copies.Length * 13, 0, bytes);
        }, runs: 20);

    [Fact]
    public void AChainShowsWhereTwoNoisyReadsOverlap() => Property.Holds(Seeds, seed =>
        {
            var genome = new Families(seed, isNucleotide: true).Random(12_000);
            var (library, isOpposite) = (new LongLibrary(seed, 0.08), seed % 2 == 1);
            var (target, query) = (library.Misread(genome[..8000]), library.Misread(genome[3000..]));
            using var scope = new DisposalScope();
            var directory = new KmerDirectory(TextsOf(target), new(15, 4), 1, 1 << 30, scope, new RunContext());
            using var finder = new ChainFinder(directory);
            var chain = Assert.Single(finder.Find(0, Bytes(isOpposite ? Naive.ReverseComplement(query) : query)));
            var (whole, other) = (new Interval(0, query.Length), new Interval(0, target.Length));
            Assert.Equal(isOpposite, chain.IsOpposite);
            Assert.False(chain.Forks(isRight: false, whole, other) || chain.Forks(isRight: true, whole, other));
            Assert.InRange(chain.Along(whole).Start, 2850, 3050);
        }, runs: 30);

    [Fact]
    public void OnlyAReadThatOthersLeaveIsCut()
    {
        var (left, right) = (new Interval(0, 4000), new Interval(4030, 7000));
        int[] lengths = [9000];
        List<Chain> leaving = [Over(left, 1000), Over(left, 2000), Over(right, 3000), Over(right, 4000)];
        List<Chain> ending = [Over(left, 5000), Over(left, 4950), Over(right, 0), Over(right, 40)];
        Assert.Equal([left, right], ChimeraCutter.Parts(7000, leaving, lengths));
        Assert.Single(ChimeraCutter.Parts(7000, ending, lengths));
        Assert.Single(ChimeraCutter.Parts(7000, [leaving[0]], lengths));
        Assert.Single(ChimeraCutter.Parts(7000, [.. leaving, Over(new Interval(3000, 7000), 0)], lengths));

        static Chain Over(Interval bases, int start) =>
            new(0, 0, bases, new(start, start + bases.Length), IsOpposite: false, Score: 900, Shared: 0.3f, Slack: 300);
    }

    [Fact]
    public void TheBandGivesAnAlignmentAndMostlyTheBest() => Property.Holds(Seeds, seed =>
        {
            var letters = new Families(seed, isNucleotide: true);
            var (target, strays) = (letters.Random(seed % 400), seed % 3 == 0);
            var query = strays ? letters.Random(seed / 400 % 400) : new LongLibrary(seed, 0.2).Misread(target);
            var edits = new List<Edit>();
            new BandAligner().Align(Bytes(query), Bytes(target), edits, default);
            var edited = new StringBuilder(target);
            foreach (var edit in Enumerable.Reverse(edits))
            {
                edited
                    .Remove(edit.Target, edit.TargetBases)
                    .Insert(edit.Target, query.AsSpan(edit.Query, edit.QueryBases));
            }

            Assert.Equal(query, edited.ToString());
            var fewest = Naive.EditDistance(query, target);
            Assert.InRange(edits.Count, fewest, strays ? query.Length + target.Length : fewest);
        }, runs: 300);

    [Fact]
    public void TheOddsOfEachChangeAreThoseOfAPlainSumOverAlignments() => Property.Holds(Seeds, seed =>
        {
            var template = new Families(seed, isNucleotide: true).Random(2 + (seed % 25));
            var library = new LongLibrary(seed, 0.1);
            var rates = new ErrorRates(0.02f, 0.05f, 0.08f, 0.03f, 0.12f, 0.025f);
            var readings = Enumerable.Range(0, 1 + (seed % 8)).Select(_ => library.Misread(template)).ToList();
            var lanes = new ReadLanes();
            lanes.Load([.. readings.Select(reading => new Reading(Bytes(reading), rates))]);
            var odds = Enumerable.Repeat(Vector256<float>.One, (template.Length + 2) * Change.PerPosition).ToArray();
            List<byte> codes = [.. template.Select(letter => (byte)Dna.CodeOf((byte)letter))];
            lanes.Weigh(CollectionsMarshal.AsSpan(codes), odds, new Vector256<float>[ReadLanes.WorkSize]);
            for (var number = 0; number < Change.Substitution(template.Length, 0).Number; number++)
            {
                List<byte> changed = [.. codes];
                new Change(number).ApplyTo(changed);
                var other = string.Concat(changed.Select(code => (char)Dna.LetterOf(code)));
                foreach (var (lane, reading) in readings.Index())
                {
                    var ratio = Math.Clamp(
                        Likelihood(reading, other, rates) / Likelihood(reading, template, rates),
                        1e-4,
                        1e4
                    );
                    Assert.InRange(odds[number][lane], 0.98 * ratio, 1.02 * ratio);
                }
            }
        }, runs: 25);

    private static double Likelihood(string reading, string template, ErrorRates rates)
    {
        var chances = new double[template.Length + 2, reading.Length + 2];
        chances[0, 0] = 1;
        for (var i = 0; i <= template.Length; i++)
        {
            for (var j = 0; j <= reading.Length; j++)
            {
                var last = reading.ElementAtOrDefault(j - 1);
                var read = reading.ElementAtOrDefault(j);
                var next = template.ElementAtOrDefault(i);
                var skipping = next == last ? rates.Omission : rates.Deletion;
                var repeating = j > 1 && last == reading[j - 2] ? rates.Extension : rates.Repetition;
                var emitting = next == read ? 1 - rates.Substitution : rates.Substitution / 3;
                chances[i, j + 1] += chances[i, j] * (read == last ? repeating : rates.Insertion / 3);
                chances[i + 1, j] += chances[i, j] * skipping;
                chances[i + 1, j + 1] += chances[i, j] * (1 - repeating - rates.Insertion - skipping) * emitting;
            }
        }

        return chances[template.Length, reading.Length];
    }

    private static byte[] Bytes(string text) => Encoding.ASCII.GetBytes(text);

    private static Texts TextsOf(params string[] texts) =>
        new([.. texts.Select(text => text.Length)], (text, bases) => Bytes(texts[text][bases.Start..bases.End]));

    private static List<SampledKmer> SampleOf(string text, KmerSampling sampling)
    {
        var kmers = new List<SampledKmer>();
        sampling.Sample(Bytes(text), kmers);
        return kmers;
    }
}
