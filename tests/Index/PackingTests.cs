using System.Buffers;
using System.Text;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Index;

/// <summary>What is stored packed comes back as it was.</summary>
public sealed class PackingTests
{
    [Fact]
    public void AnyStretchOfAPieceIsSpeltAsItWasGiven() =>
        Property.Holds(Gen.Elements("ACGTUacgtu".ToCharArray()).ArrayOf(), letters =>
        {
            using var pieces = new PackedPieces();
            pieces.Add("GAT"u8);
            pieces.Add(Encoding.ASCII.GetBytes(letters));
            var expected = new string(letters).ToUpperInvariant().Replace('U', 'T');
            for (var start = 0; start < letters.Length; start++)
            {
                var spelt = new byte[letters.Length - start];
                pieces.Spell(piece: 1, start, spelt);
                Assert.Equal(expected[start..], Encoding.ASCII.GetString(spelt));
            }
        });

    [Fact]
    public void TwoNeighbouringBitsAreReadAtOnce() => Property.Holds(Property.Words.ArrayOf(3), words =>
        {
            using var scope = new DisposalScope();
            var bits = new BitVector(scope.Copy<ulong>([.. words, 0]));
            var places = Enumerable.Range(0, 3 * Word.Size);
            Assert.All(places, place => Assert.Equal(bits[place] || bits[place + 1], bits.HasEither(place)));
        });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void RowsOfReadsComeInInputOrder(int threads)
    {
        const int Reads = 4000;
        var comment = $" {new string('c', 600)}";
        using var index = ReadCase.Large(seed: 1, Reads).Build(read => $"r{read}{(read % 7 == 0 ? "" : comment)}");
        var table = new MemoryStream();
        index.WriteRowsOfReads(
            (name, read, rows) => rows.Write<byte>([.. name, .. Encoding.ASCII.GetBytes($"={read};")]),
            table.Write,
            new RunContext { Threads = threads }
        );
        var expected = Enumerable.Range(0, index.Summary.Reads).Select(read => $"r{read}={read};");
        Assert.Equal(string.Concat(expected), Encoding.ASCII.GetString(table.ToArray()));
    }
}
