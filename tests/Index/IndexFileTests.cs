using System.IO.Hashing;
using Bwtbin.Index;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;

namespace Bwtbin.Tests.Index;

public sealed class IndexFileTests : IDisposable
{
    private static readonly ReadCase Sample = new(["ACGTNNACGGT", "", "TTGACCGTA", "GATTACA"], K: 3, Pairs: 1);

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(IndexLayout.Fast)]
    [InlineData(IndexLayout.Compact)]
    public void EveryFlippedBitAndEveryCutIsNoticed(IndexLayout layout)
    {
        using var index = (Sample with { Layout = layout }).Build();
        var whole = Sandbox.BytesOf(index);
        Verify(whole);
        for (var place = 0; place < whole.Length; place++)
        {
            var flipped = whole.ToArray();
            flipped[place] ^= (byte)(1 << (place % 8));
            Assert.Throws<InvalidInputException>(() => Verify(flipped));
            Assert.Throws<InvalidInputException>(() => Verify(whole[..place]));
        }

        Assert.Throws<InvalidInputException>(() => Verify([.. whole, 0]));
    }

    [Fact]
    public void ANewerFormatSaysSo()
    {
        using var index = Sample.Build();
        var bytes = Sandbox.BytesOf(index);
        var tableEnd = 16 + (32 * bytes[12]);
        bytes[8] = 9;
        BitConverter.GetBytes(XxHash3.HashToUInt64(bytes.AsSpan(0, tableEnd))).CopyTo(bytes, tableEnd);
        Assert.Contains(
            "format version 9",
            Assert.Throws<InvalidInputException>(() => Verify(bytes)).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(0, "rank counts")]
    [InlineData(2, "both strands")]
    public void VerifyLooksPastTheChecksums(int word, string complaint)
    {
        using var index = Sample.Build();
        using var scope = new DisposalScope();
        var forged = new SectionSet("forged", FileKind.Index);
        foreach (var section in index.Sections.All)
        {
            forged.Add<byte>(section.Name, section.Bytes.Items.Span, scope);
        }

        // The first word holds counts. In the next two, two rows trade symbols, which leaves every count true.
        var lines = forged.Get<ulong>(SectionName.Lines);
        lines[word] ^= word == 0 ? 1UL : 0;
        lines[2] = word == 0 ? lines[2] : SwapRows(lines[2]);
        lines[3] = word == 0 ? lines[3] : SwapRows(lines[3]);
        var resealed = new SectionSet("forged", FileKind.Index);
        forged.All.ToList().ForEach(section => resealed.Add(section.Name, section.Bytes));
        using var damaged = new ReadIndex(resealed, scope);
        Assert.Contains(
            complaint,
            Assert.Throws<InvalidInputException>(() => damaged.Verify(Sample.Run)).Message,
            StringComparison.Ordinal
        );

        static ulong SwapRows(ulong bits) => (bits & ~0b10001UL) | ((bits & 1) << 4) | ((bits >> 4) & 1);
    }

    [Fact]
    public void ACancelledSaveLeavesTheOldFile()
    {
        using var index = Sample.Build();
        var path = sandbox.Write("old.bwtbin", "old");
        Assert.Throws<OperationCanceledException>(() => index.Save(path, new CancellationToken(canceled: true)));
        Assert.Equal(["old.bwtbin"], sandbox.Entries);
        Assert.Equal("old", sandbox.Read("old.bwtbin"));
    }

    [Fact]
    public void ADisposedIndexRefusesQueries()
    {
        var index = Sample.Build();
        index.Dispose();
        Assert.Throws<ObjectDisposedException>(() => index.Bwt.Count("A"));
    }

    private void Verify(byte[] bytes)
    {
        File.Delete(sandbox["x.bwtbin"]);
        using var index = ReadIndex.Open(sandbox.Write("x.bwtbin", bytes));
        index.Verify(Sample.Run);
    }
}
