using System.Text;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.ProteinCluster;

public sealed class ProfileTests
{
    private static readonly FsCheck.Gen<int> Seeds = Gen.Choose(0, int.MaxValue);

    [Fact]
    public void EveryFrameIsTranslatedAsByTheTable() => Property.Holds(Seeds, seed =>
        {
            var random = new Random(seed);
            var letters = new string(random.GetItems<char>("ACGTACGTACGTacgtN", random.Next(60)));
            foreach (var isReverse in (bool[])[false, true])
            {
                var strand = isReverse
                    ? Naive.ReverseComplement(letters.ToUpperInvariant())
                    : letters.ToUpperInvariant();
                var frame = random.Next(3);
                var codons = strand.Skip(frame).Chunk(3).Where(codon => codon.Length == 3);
                Assert.Equal(
                    PlainAligner.Codes(string.Concat(codons.Select(codon => Naive.Translate(new string(codon))))),
                    Translation.Of(Encoding.ASCII.GetBytes(letters), frame, isReverse)
                );
            }
        });

    [Fact]
    public void AProfileAlignsAsByThePlainRecurrence() => Property.Holds(Seeds, seed =>
        {
            var random = new Random(seed);
            var scores = Enumerable.Range(0, 20 * random.Next(1, 90)).Select(_ => (sbyte)random.Next(-7, 6));
            var profile = new Profile([.. scores]);
            var consensus = string.Concat(profile.Consensus.Select(code => Residues.LetterOf(code)));
            var target = PlainAligner.Codes(new Families(seed).Mutate(consensus + "X", 0.3, indels: 2));
            var found = new Aligner(Scoring.Blosum62).Local(profile, target, Band.Whole(profile.Length, target.Length));
            Assert.Equal(PlainScore(profile, target), found.Score);
        });

    [Fact]
    public void AnAlignmentGivesEachColumnItsResidue()
    {
        var protein = PlainAligner.Codes(new Families(1).Random(60));
        byte[] target = [.. protein[..30], .. PlainAligner.Codes("WWWW"), .. protein[30..]];
        var byColumn = new byte[protein.Length];
        new Aligner(Scoring.Blosum62).Local(Profile.Of(protein), target, Band.Whole(60, 64), byColumn);
        Assert.Equal(protein, byColumn);
    }

    [Fact]
    public void TheIndexHasExactlyTheWordsThatScoreBest() => Property.Holds(Seeds, HasTheBestWords, runs: 3);

    [Fact]
    public void ADivergedGeneIsFoundWhereItLies() => Property.Holds(Seeds, seed =>
        {
            var (proteins, flanks) = (new Families(seed), new Families(seed + 1, isNucleotide: true));
            var (protein, before) = (proteins.Random(200), flanks.Random(500 + (seed % 3)));
            var strand = before + new MarkedGenomes(seed).GeneFor(proteins.Mutate(protein, 0.25)) + flanks.Random(500);
            var hit = Assert.Single(Find(protein, seed % 2 == 0 ? strand : Naive.ReverseComplement(strand)));
            Assert.Equal((seed % 2 != 0, false), (hit.IsReverse, hit.HasFrameshift));
            Assert.Equal(before.Length, hit.Start - (3 * hit.FirstColumn), tolerance: 30.0);
            Assert.InRange(hit.EndColumn - hit.FirstColumn, 170, 200);
        }, runs: 30);

    [Theory]
    [InlineData(1, true)]
    [InlineData(600, false)]
    public void AGeneWithAnInsertionIsOneHit(int bases, bool isShifted)
    {
        var protein = new Families(2).Random(300);
        var gene = new MarkedGenomes(2).GeneFor(protein).Insert(450, new Families(3, isNucleotide: true).Random(bases));
        var hit = Assert.Single(Find(protein, gene));
        Assert.Equal((0, 300, isShifted), (hit.FirstColumn, hit.EndColumn, hit.HasFrameshift));
    }

    [Fact]
    public void TwoCopiesInTandemAreTwoHits()
    {
        var protein = new Families(4).Random(120);
        var gene = new MarkedGenomes(4).GeneFor(protein);
        Assert.Equal([0, 360], Find(protein, gene + gene).Select(hit => hit.Start));
    }

    private static List<GeneHit> Find(string protein, string letters) =>
        new GeneSearch(new WordIndex([Profile.Of(PlainAligner.Codes(protein))], wordsPerColumn: 20))
            .Find(Encoding.ASCII.GetBytes(letters))
            .FindAll(hit => hit.Score > 100);

    private static void HasTheBestWords(int seed)
    {
        var profile = Profile.Of(PlainAligner.Codes(new Families(seed).Random(WordIndex.WordLength)));
        var index = new WordIndex([profile], wordsPerColumn: 10);
        IEnumerable<(int Word, int Score)> words = [(0, 0)];
        foreach (var column in Enumerable.Range(0, profile.Length))
        {
            words = words.SelectMany(_ => Profile.AminoAcids, (start, residue) =>
                (WordIndex.Next(start.Word, residue), start.Score + profile[column, residue])
            );
        }

        var all = words.ToList();
        var least = all.Select(word => word.Score).OrderDescending().ElementAt((10 * profile.Length) - 1);
        Assert.Equal(all.Where(word => word.Score >= least), all.Where(word => Has(word.Word)));

        byte[] text = [.. PlainAligner.Codes(new Families(seed + 1).Random(20_000)), .. profile.Consensus];
        var windows = text.Length + 1 - WordIndex.WordLength;
        var candidates = index.Candidates(text, ..windows, new (int, int)[windows]).ToArray();
        var plain = Enumerable.Range(0, windows).Select(start => (Word: WordAt(start), start));
        Assert.Equal(plain.Where(word => Has(word.Word)), candidates.Where(word => Has(word.Word)));
        Assert.InRange(candidates.Length, 1, windows / 100);

        int WordAt(int start) => text[start..(start + WordIndex.WordLength)].Aggregate(0, WordIndex.Next);

        bool Has(int word) => index.BucketWith(word).Contains(new ProfileWord(word, 0, 0));
    }

    private static int PlainScore(Profile profile, byte[] target)
    {
        var best = new int[target.Length + 1, profile.Length + 1];
        for (var row = 1; row <= target.Length; row++)
        {
            for (var column = 1; column <= profile.Length; column++)
            {
                var gaps = Enumerable
                    .Range(1, row)
                    .Select(gap => best[row - gap, column] - Scoring.Blosum62.Gap(gap))
                    .Concat(
                        Enumerable.Range(1, column).Select(gap => best[row, column - gap] - Scoring.Blosum62.Gap(gap))
                    );
                best[row, column] = gaps.Append(0)
                    .Append(best[row - 1, column - 1] + profile[column - 1, target[row - 1]])
                    .Max();
            }
        }

        return best.Cast<int>().Max();
    }
}
