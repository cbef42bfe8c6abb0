using System.Text;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Consensus;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Tests.Binning;

/// <summary>The consensus and the last alignment, alone, on a few reads that are placed by hand.</summary>
public sealed class PolishingTests : IDisposable
{
    private const int Spacing = 4;

    private readonly Families letters = new(seed: 31, isNucleotide: true);
    private readonly DisposalScope scope = new();

    public void Dispose() => scope.Dispose();

    [Fact]
    public void TheVoteMendsEveryKindOfErrorAndMovesTheReads()
    {
        var genome = letters.Random(1000);
        using var graph = new HandGraph((genome, 20));
        var draft = Changed(genome, 200).Remove(400, 2).Insert(700, "ACG");
        var (consensus, reads, _, _) = Polisher(graph.Letters)
            .Polish(new(HandGraph.Bytes(draft), [.. graph.Contigs[0].Reads]));
        Assert.Equal(HandGraph.Bytes(genome), consensus);

        // A read that ends at an indel may be aligned on either side of it.
        Assert.All(
            graph.Contigs[0].Reads.Zip(reads).Where(read => read.First.Span != read.Second.Span),
            read => Assert.Contains(
                [read.First.Start, read.First.End],
                end => Math.Min(Math.Abs(end - 400), Math.Abs(end - 700)) <= 10
            )
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void OfTwoReadsThatDisagreeTheOneWithThePoorBaseLoses(int poor)
    {
        var one = letters.Random(100);
        string[] reads = [one, Changed(one, 50)];
        var all = LettersOf(
            [.. reads.Select((read, i) => (read, new string('F', 100).Remove(50, 1).Insert(50, i == poor ? "," : "F")))]
        );
        var draft = new DraftContig(HandGraph.Bytes(reads[poor]), [new(0, 0, 100, false), new(1, 0, 100, false)]);
        Assert.Equal(HandGraph.Bytes(reads[1 - poor]), Polisher(all).Polish(draft).Letters);
    }

    [Fact]
    public void WindowsGiveTheSequenceThatNoLongReadHas()
    {
        var (genome, library) = (letters.Random(2000), new LongLibrary(Seed: 1, ErrorRate: 0.05));
        var reads = Enumerable.Range(0, 30).Select(_ => HandGraph.Bytes(library.Misread(genome))).ToList();
        var aligner = new ChainAligner(Spacing);
        aligner.Restart(reads[0]);
        var aligned = reads.ConvertAll(read => aligner.Align(read, 0)!);
        var (consensus, _) = new WindowCaller().Call(reads[0], new Interval(0, reads[0].Length), aligned);
        Assert.InRange(Naive.EditDistance(genome, Encoding.ASCII.GetString(reads[0])), 80, 250);
        Assert.InRange(Naive.EditDistance(genome, Encoding.ASCII.GetString(consensus)), 0, 8);
    }

    /// <summary>The draft has sample 1's base at one site, and lacks two bases before it.</summary>
    [Fact]
    public void OneAlignmentGivesTheConsensusAndThePileupOnThat()
    {
        var genome = letters.Random(1000);
        using var graph = new HandGraph((genome, 40), (Changed(genome, 600), 10));
        var draft = new DraftContig(
            HandGraph.Bytes(Changed(genome, 600).Remove(350, 2)),
            [.. graph.Contigs.SelectMany(one => one.Reads)]
        );
        var tile = new LastAlignment(graph.Letters, Spacing, read => read < graph.Contigs[0].Reads.Count ? 0 : 1)
            .Of(draft, new Interval(0, draft.Length));
        Assert.Equal(HandGraph.Bytes(genome), tile.Letters);
        Assert.Equal(draft.Reads.Count, tile.Reads.Count);
        foreach (var (sample, contig) in tile.Pileup.Zip(graph.Contigs))
        {
            var site = Assert.Single(sample.Sites);
            var depth = contig.Reads.Count(read => read.Span.Holds(600));
            Assert.Equal((600L, Dna.CodeOf((byte)genome[600])), (site.Position, (int)site.Own));
            Assert.Equal((depth, depth), (site.Depth, site[Dna.CodeOf(contig.Letters[600])]));
        }

        Assert.Equal(2, tile.Pileup.Length);
    }

    [Fact]
    public void MatesThatOverlapCountOnceByTheBetterOfThemAndSoDoPcrCopies()
    {
        // Pair i starts at base i % 12, and its better mate lies on either strand.
        var genome = letters.Random(112);
        var (good, poor) = (new string('F', 99) + ":", new string(':', 99) + "F");
        PlacedRead[] places =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(i => new PlacedRead(i, i / 2 % 12, (i / 2 % 12) + 100, (i + (i / 2)) % 2 == 1)),
        ];
        var reads =
            from place in places
            let isBetter = place.Read % 2 == 0
            let text = (isBetter && place.Start >= 6 ? Changed(genome, 50) : genome)[place.Start..place.End]
            select (place.IsReverse ? Naive.ReverseComplement(text) : text, isBetter ? good : poor);
        var site = new LastAlignment(LettersOf([.. reads], pairs: 20), Spacing, _ => 0)
            .Of(new DraftContig(HandGraph.Bytes(genome), [.. places]), new Interval(0, 112))
            .Pileup.Single()
            .Sites.Single();
        Assert.Equal((12, 6), (site.Depth, site[site.Own]));
    }

    /// <summary>Where the long reads' consensus is wrong, only a few more than half of them have its base.</summary>
    [Theory]
    [InlineData(10, false)]
    [InlineData(6, true)]
    public void ShortReadsMendLongOnesUnlessTheyAreOfAnotherStrain(int agreeing, bool isMended)
    {
        var ofLong = letters.Random(1000);
        var ofShort = Enumerable.Range(2, 6).Aggregate(ofLong, (text, i) => Changed(text, 110 * i));
        string[] reads =
        [
            .. Enumerable.Range(0, 10).Select(i => i < agreeing ? ofLong : ofShort),
            .. Enumerable.Range(0, 46).Select(i => ofShort.Substring(20 * i, 100)),
        ];
        var draft = new DraftContig(
            HandGraph.Bytes(ofLong),
            [.. reads.Select((read, i) => new PlacedRead(i, 0, read.Length, false).Shifted(20 * Math.Max(0, i - 10)))]
        );
        var tile = new LastAlignment(LettersOf([.. reads.Select(read => (read, ""))]), Spacing, _ => 0).Of(
            draft,
            new(0, 1000)
        );
        Assert.Equal(HandGraph.Bytes(isMended ? ofShort : ofLong), tile.Letters);
    }

    [Theory]
    [InlineData(300, 100, 200)]
    [InlineData(300, 1, 300)]
    [InlineData(50, 30, 50)]
    public void APoorEndIsCutOffUnlessTheReadNeedsIt(int length, int poor, int kept)
    {
        using var index = HandGraph.IndexOf(
            [(letters.Random(length), new string('F', length - poor) + new string(poor > 1 ? '#' : ',', poor))]
        );
        var pieces = scope.Add(ReadRecovery.AllPieces(index, new RunContext()));
        var clean = new CleanReads(
            index,
            new ReadKinds(index),
            pieces,
            new AdapterSet([], []),
            k: 23,
            scope,
            new RunContext()
        );
        Assert.Equal([kept], clean.TrimmedLengths());
    }

    private static string Changed(string text, int position) =>
        text.Remove(position, 1).Insert(position, text[position] == 'A' ? "C" : "A");

    private static Polisher Polisher(ReadLetters all) => new(all, new ReadMapper(all, Spacing));

    private ReadLetters LettersOf((string, string)[] reads, int pairs = 0) =>
        HandGraph.LettersOf(scope.Add(HandGraph.IndexOf(reads, pairs)), scope);
}
