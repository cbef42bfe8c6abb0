using System.IO.Compression;
using Bwtbin.Index;
using Bwtbin.Index.Input;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Index;

public sealed class UnpackingTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public static TheoryData<string> Formats => ["gzip", "bzip2", "xz", "zstd", "bgzip"];

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void MembersAreJoined(string format)
    {
        var member = Member(format);
        byte[] two = [.. member, .. member];
        Assert.Equal(IndexOf([.. "@r\nGATTACA\n+\nIIIIIII\n@r\nGATTACA\n+\nIIIIIII\n"u8]), IndexOf(two));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void EveryCutWithinAMemberIsNoticed(string format)
    {
        var member = Member(format);
        byte[] two = [.. member, .. member];
        Assert.All(Enumerable.Range(0, two.Length).Where(cut => cut != member.Length), cut =>
            Assert.Throws<InvalidInputException>(() => IndexOf(two[..cut]))
        );
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void ZerosBetweenMembersArePadding(string format)
    {
        var member = Member(format);
        var two = IndexOf([.. member, .. member]);
        Assert.All([1, 4, 70_000], zeros =>
            Assert.Equal(two, IndexOf([.. member, .. new byte[zeros], .. member, .. new byte[zeros]]))
        );
        Assert.Equal(two, IndexOf([.. member, .. Member("gzip")]));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void OtherBytesAfterAMemberAreRefusedWithTheirOffset(string format)
    {
        var member = Member(format);
        var error = Assert.Throws<InvalidInputException>(() => IndexOf([.. member, 0, .. "@r\nA\n+\nI\n"u8]));
        Assert.Contains($"offset {member.Length + 1}.", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void NoFlippedBitOfALaterMemberChangesTheContentUnnoticed(string format)
    {
        var member = Member(format);
        var whole = ContentOf([.. member, .. member]);
        Assert.All(Enumerable.Range(0, 8 * member.Length), bit =>
        {
            byte[] damaged = [.. member, .. member];
            damaged[member.Length + (bit / 8)] ^= (byte)(1 << (bit % 8));
            var content = whole;
            var error = Record.Exception(() => content = ContentOf(damaged));
            Assert.True(error is null or InvalidDataException);
            Assert.Equal(whole, content);
        });
    }

    [Fact]
    public void GzipMembersOfAnySizeGiveWhatTheyWereMadeOf() =>
        Property.Holds(Gen.Elements(0, 1, 300, 8100, 8175, 70_000).Zip(Gen.Choose(0, 30)).ListOf(4), members =>
        {
            var random = new Families(1, isNucleotide: true);
            var texts = members
                .Select(member => random.Random(member.Item1 * (member.Item2 % 2) + member.Item2))
                .ToList();
            var packed = texts
                .Zip(members)
                .SelectMany(member => Sandbox.Gzip(member.First, (CompressionLevel)(member.Second.Item2 % 3)));
            Assert.Equal(string.Concat(texts), ContentOf([.. packed]));
        });

    [Theory]
    [InlineData(8192)]
    [InlineData(65_536)]
    public void TheFirstByteOfAGzipMemberIsACutWhereverABufferEnds(int bufferSize) =>
        Assert.All(Enumerable.Range(bufferSize - 50, 40), letters =>
        {
            var member = Sandbox.Gzip($">a\n{new string('A', letters)}\n", CompressionLevel.NoCompression);
            Assert.Throws<InvalidInputException>(() => IndexOf([.. member, member[0]]));
        });

    [NeedsFact("zstd", "xz")]
    public void ALongZstdWindowIsRead()
    {
        sandbox.Write("reads.fq", Sandbox.Fastq(["GATTACA"]));
        sandbox
            .Shell("cat reads.fq | zstd --long=31 | bwtbin index - -o a; bwtbin index reads.fq -o b; cmp a b")
            .Succeeded();
    }

    [NeedsFact("zstd", "xz")]
    public void AnUnknownXzFilterIsNamed()
    {
        sandbox.Write("reads.fq", Sandbox.Fastq(["GATTACA"]));
        sandbox.Shell("xz --delta --lzma2 < reads.fq | bwtbin index -").Failed(1, "the delta filter", "xz -d");
    }

    private static byte[] Member(string format) =>
        File.ReadAllBytes(Path.Combine(PublishedProgram.Repository, "tests", "Data", $"one-read.{format}"));

    private static string ContentOf(byte[] packed)
    {
        using var text = new StreamReader(new UnpackedStream(new PeekedStream(new MemoryStream(packed))));
        return text.ReadToEnd();
    }

    private byte[] IndexOf(byte[] file) => sandbox.IndexOf(file);
}
