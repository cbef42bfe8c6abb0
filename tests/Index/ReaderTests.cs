using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Reads;

namespace Bwtbin.Tests.Index;

public sealed class ReaderTests : IDisposable
{
    private const string Clean = "@one first\nACGTNACGTT\n+\nIIIIIIIIII\n@two\nGGATCC\n+\nIIIIII\n@empty\n\n+\n\n";

    private readonly Sandbox sandbox = new();

    public static TheoryData<string, string> Variants =>
        new()
        {
            { "utf-8", Clean.ReplaceLineEndings("\r\n") },
            { "utf-8", Clean.ReplaceLineEndings("\r") },
            { "utf-8", "\uFEFF" + Clean },
            { "utf-16", "\uFEFF" + Clean.ReplaceLineEndings("\r\n") },
            { "utf-16BE", Clean },
            { "utf-8", Clean.TrimEnd() },
            { "utf-8", "\n" + Clean.Replace("\n", " \t\n\n", StringComparison.Ordinal) },
            { "utf-8", "# a comment\n>one first\nACGTN ACG\n; another\nTT\n\n>two\nGGATCC\n>empty" },
        };

    /// <summary>BWTBIN_MUTATION_SECONDS makes the mutation tests run on.</summary>
    private static IEnumerable<int> Mutations
    {
        get
        {
            if (!int.TryParse(Environment.GetEnvironmentVariable("BWTBIN_MUTATION_SECONDS"), out var seconds))
            {
                return Enumerable.Range(0, 400);
            }

            var end = DateTime.UtcNow.AddSeconds(seconds);
            return Enumerable.Range(0, int.MaxValue).TakeWhile(_ => DateTime.UtcNow < end);
        }
    }

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Variants))]
    public void AVariantGivesTheCleanFilesIndex(string encoding, string text) =>
        Assert.Equal(IndexOf(Encoding.UTF8.GetBytes(Clean)), IndexOf(Encoding.GetEncoding(encoding).GetBytes(text)));

    [Fact]
    public void WrappedQualitiesMayStartLikeAHeader() =>
        Assert.Equal(
            IndexOf([.. "@one first\nACGTNACGTT\n+\n@@@+!~;h@I\n@two\nGGATCC\n+\n@two~!\n@empty\n\n+\n\n"u8]),
            IndexOf(
                [.. "@one first\nacgun\nACGUU\n+one first\n@@@\n+!~;h\n@I\n@two\nGGATCC\n+two\n@two~!\n@empty\n+"u8]
            )
        );

    [Fact]
    public void ReadsFromMemoryGiveTheIndexOfTheirFile()
    {
        using var index = IndexBuilder.Build(
            ReadSource.InMemory([("one first", "ACGTNACGTT"), ("two", "ggatcc"), ("empty", "")])
        );
        Assert.Equal(IndexOf(Encoding.UTF8.GetBytes(Clean)), Sandbox.BytesOf(index));
        Assert.Throws<InvalidInputException>(() => IndexBuilder.Build(ReadSource.InMemory([("a", "AC GT")])));
    }

    [Fact]
    public void HeadersKeepTheirBytesAndLinesMayOutgrowTheBuffer()
    {
        var letters = new Families(1, isNucleotide: true).Random(2_500_000);
        using var reader = new SequenceReader(
            sandbox.Write(
                "x",
                Encoding.Latin1.GetBytes($"@café\r\n{letters}\r\n+\r\n{new string('+', letters.Length)}")
            ),
            LetterSet.Nucleotides,
            new RunContext()
        );
        Assert.True(reader.MoveNext());
        Assert.Equal(
            ("café", letters),
            (Encoding.Latin1.GetString(reader.Header), Encoding.ASCII.GetString(reader.Letters))
        );
        Assert.False(reader.MoveNext());
    }

    [Theory]
    [InlineData("@a\nAC\n+b\nII\n@b\n", "line 3): the title after '+' differs")]
    [InlineData("@a\nAC\n+\nIII\n", "line 4): the sequence has 2 letters but 3 qualities")]
    [InlineData("@a\nACG\n+\nII\n@bcd\n", "line 5): the sequence has 3 letters but 2 qualities")]
    [InlineData("@a\nACG\n+\nI\u007fI\n", "line 4): the byte 0x7F is not a quality")]
    [InlineData("@a\nA C\n+\nI I\n", "line 2): ' ' is not a nucleotide")]
    [InlineData("@a\nAC\n@a\nAC\n+\nII\n", "line 3): the next record starts before")]
    [InlineData("@a\nAC\n+\nII\n+\nII\n", "line 5): a record must start with '@'")]
    [InlineData("@a\nAC\n+\nII\n@b", "line 5): the file ends inside")]
    [InlineData(">p\nMKLEQ\n", "'bwtbin cluster' takes them")]
    [InlineData("BAM\u0001", "the BAM file is cut short")]
    [InlineData("CRAM", "samtools fastq")]
    [InlineData("\n\n", "is empty")]
    public void AFaultIsNamedWithItsLine(string text, string complaint) =>
        Assert.Contains(
            complaint,
            Assert.Throws<InvalidInputException>(() => IndexOf(Encoding.UTF8.GetBytes(text))).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("r7/1", "r7/2", true)]
    [InlineData("M1:7:8 1:N:0:ACGT", "M1:7:8 2:N:0:ACGT", true)]
    [InlineData("SRR1.5.1", "SRR1.5.2", true)]
    [InlineData("x_R1_001", "x_R2_001", true)]
    [InlineData("M:9:4.1:N:0:15#0/1", "M:9:4.2:N:0:15#0/2", true)]
    [InlineData("M:9:4.2:N:0:15#0/1", "M:9:4.1:N:0:15#0/2", false)]
    [InlineData("M:1:1/1", "M:2:2/2", false)]
    [InlineData("r7/1", "r8/2", false)]
    [InlineData("r1", "r2", false)]
    [InlineData("SRR1.10", "SRR1.20", false)]
    [InlineData("r7", "r77", false)]
    public void MatesAreToldByName(string first, string second, bool areMates) =>
        Assert.Equal(areMates, MateNames.AreMates(Encoding.ASCII.GetBytes(first), Encoding.ASCII.GetBytes(second)));

    [Fact]
    public void MutatedReadsAreIndexedOrRefused()
    {
        byte[][] seeds =
        [
            Encoding.UTF8.GetBytes(Clean),
            [.. ">a\nACGT\nNNAC\n>b\nT\n"u8],
            .. Directory
                .GetFiles(Path.Combine(PublishedProgram.Repository, "tests", "Data"), "one-read.*")
                .Order()
                .Select(File.ReadAllBytes),
        ];
        var outcomes = Mutations
            .Select(seed =>
                Record.Exception(() => IndexOf(Mutate(seeds[seed % seeds.Length], seed)))?.GetType().Name ?? "read"
            )
            .ToHashSet();
        Assert.Equal([nameof(InvalidInputException), "read"], outcomes.Order());
    }

    [Fact]
    public void AMutatedIndexIsRefusedOrRight()
    {
        var whole = IndexOf(Encoding.UTF8.GetBytes(Clean));
        var outcomes = Mutations.Select(seed =>
        {
            File.Delete(sandbox["index"]);
            var answer = "";
            return Record
                .Exception(() =>
                {
                    using var index = ReadIndex.Open(sandbox.Write("index", Mutate(whole, seed)));
                    answer = index.RecoverRead(1);
                })
                ?.GetType()
                .Name
                ?? answer;
        });
        Assert.Equal(["GGATCC", nameof(InvalidInputException)], outcomes.ToHashSet().Order());
    }

    private static byte[] Mutate(byte[] original, int seed)
    {
        var random = new Random(seed);
        var bytes = original.ToList();
        for (var edit = random.Next(3); edit >= 0; edit--)
        {
            var place = random.Next(bytes.Count);
            var value = random.Next(2) == 0 ? (byte)random.Next(256) : "\n\r@+> "u8[random.Next(6)];
            bytes.RemoveRange(place, random.Next(4) == 0 ? 0 : 1);
            bytes.InsertRange(place, random.Next(4) == 0 ? [] : [value]);
        }

        return [.. bytes];
    }

    private byte[] IndexOf(byte[] file) => sandbox.IndexOf(file);
}
