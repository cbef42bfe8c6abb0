using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index;

/// <summary>The facts of an index that cost nothing to read.</summary>
public sealed record IndexSummary
{
    private readonly int[] sampleEnds = [];

    internal IndexSummary() { }

    /// <summary>The wavelet tree in use.</summary>
    public IndexLayout Layout { get; internal init; }

    /// <summary>Reads; a pair is two.</summary>
    public int Reads { get; internal init; }

    /// <summary>Pairs of mates.</summary>
    public int Pairs { get; internal init; }

    /// <summary>Letters in all reads, Ns included.</summary>
    public long Bases { get; internal init; }

    /// <summary>Letters other than A, C, G, T and U.</summary>
    public long UnknownBases { get; internal init; }

    /// <summary>The length of the shortest read.</summary>
    public int ShortestRead { get; internal init; }

    /// <summary>The length of the longest read.</summary>
    public int LongestRead { get; internal init; }

    /// <summary>
    /// The samples, in the order of their first reads. Each is one run of reads, unless a BAM file mixed them.
    /// </summary>
    public IReadOnlyList<Sample> Samples
    {
        get;
        internal init
        {
            var total = 0;
            (field, sampleEnds) = (value, [.. value.Select(sample => total += sample.Reads)]);
        }
    } = [];

    /// <summary>Whether it keeps the qualities of short reads, in four levels.</summary>
    public bool HasQualities { get; internal init; }

    /// <summary>Rows of the BWT: the bases of both strands, and a separator for each string.</summary>
    public long Rows => Symbols.Rows;

    /// <summary>The fraction of C and G among the known bases.</summary>
    public double GcContent => (double)(Symbols[1] + Symbols[2]) / Math.Max(1, Rows - Symbols.Strings);

    internal SymbolTotals Symbols { get; init; }

    /// <summary>The runs of bases that gaps cut the reads into.</summary>
    internal int Pieces => (int)(Symbols.Strings / 2);

    internal int Gaps { get; init; }

    /// <summary>Each read's sample, where those are mixed. It is read from the index when first needed.</summary>
    internal Lazy<int[]>? SampleOfReads { get; init; }

    /// <summary>The place in <see cref="Samples"/> of a read's sample. The index must still be open.</summary>
    public int SampleOf(int read) =>
        SampleOfReads is not null ? SampleOfReads.Value[read]
        : sampleEnds.Length == 1 ? 0
        : SampleByEnds(read);

    internal static IndexSummary Decode(ReadOnlySpan<byte> bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes.ToArray()));
        return new IndexSummary
        {
            Layout = (IndexLayout)reader.ReadInt32(),
            Reads = reader.ReadInt32(),
            Pairs = reader.ReadInt32(),
            Gaps = reader.ReadInt32(),
            ShortestRead = reader.ReadInt32(),
            LongestRead = reader.ReadInt32(),
            Bases = reader.ReadInt64(),
            UnknownBases = reader.ReadInt64(),
            Symbols = new SymbolTotals([.. Enumerable.Range(0, Dna.Size + 1).Select(_ => reader.ReadInt64())]),
            Samples =
            [
                .. Enumerable
                    .Range(0, reader.ReadInt32())
                    .Select(_ => new Sample(reader.ReadString(), reader.ReadInt32())),
            ],
        };
    }

    internal byte[] Encode()
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        Array.ForEach([(int)Layout, Reads, Pairs, Gaps, ShortestRead, LongestRead], writer.Write);
        Array.ForEach(
            [Bases, UnknownBases, .. Enumerable.Range(0, Dna.Size + 1).Select(symbol => Symbols[symbol])],
            writer.Write
        );
        writer.Write(Samples.Count);
        foreach (var sample in Samples)
        {
            writer.Write(sample.Name);
            writer.Write(sample.Reads);
        }

        return bytes.ToArray();
    }

    private int SampleByEnds(int read) => BinarySearch.FirstFailing(sampleEnds.Length, i => sampleEnds[i] <= read);
}
