using System.IO.Compression;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Graph;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// The pileups of all bins of a run, in one gzipped file that is read a bin at a time. docs/formats.md has its bytes.
/// </summary>
public sealed class PileupFile : IDisposable
{
    private const int Version = 1;
    private const int ItemsPerRead = 1 << 16;

    private readonly string path;
    private readonly BinaryReader reader;
    private readonly int bins;

    /// <summary>Opens such a file.</summary>
    /// <exception cref="InvalidInputException">It is no such file, or one of a later release.</exception>
    public PileupFile(string path)
    {
        this.path = path;
        reader = new BinaryReader(new BufferedStream(new GZipStream(File.OpenRead(path), CompressionMode.Decompress)));
        try
        {
            (Samples, bins) = Checked(ReadHeader);
        }
        catch (InvalidInputException)
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>The names of the samples, in their order. One that has none is empty.</summary>
    public IReadOnlyList<string> Samples { get; }

    private static ReadOnlySpan<byte> Magic => "BWTBINPU"u8;

    /// <summary>Writes the pileups of some samples, and leaves the stream open.</summary>
    public static void Write(Stream stream, IReadOnlyList<Sample> samples, IReadOnlyList<BinPileup> bins) =>
        Write(stream, samples, bins, bins.Count);

    /// <summary>The same for so many bins, which need not be in memory together.</summary>
    public static void Write(Stream stream, IReadOnlyList<Sample> samples, IEnumerable<BinPileup> bins, int count)
    {
        using var writer = new BinaryWriter(
            new BufferedStream(new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true))
        );
        writer.Write(Magic);
        writer.Write(Version);
        writer.Write(samples.Count);
        samples.ToList().ForEach(sample => writer.Write(sample.Name));
        writer.Write(count);
        foreach (var bin in bins)
        {
            writer.Write(bin.Contigs.Count);
            foreach (var (name, length) in bin.Contigs)
            {
                writer.Write(name);
                writer.Write(length);
            }

            writer.Write(bin.Samples.Length);
            foreach (var (sample, covered, sites) in bin.Samples)
            {
                writer.Write(sample);
                writer.Write(covered.Length);
                writer.Write(MemoryMarshal.AsBytes(covered.AsSpan()));
                writer.Write(sites.Length);
                writer.Write(MemoryMarshal.AsBytes(sites.AsSpan()));
            }
        }
    }

    /// <summary>Each bin in turn. Call it once. Only at the end is it known that the file is whole.</summary>
    /// <exception cref="InvalidInputException">The file is damaged.</exception>
    public IEnumerable<BinPileup> Bins()
    {
        for (var bin = 1; bin <= bins; bin++)
        {
            yield return Checked(() => ReadBin(bin));
        }

        // Reading past the last byte makes gzip compare its checksum.
        Checked(() => reader.BaseStream.ReadByte() < 0 ? true : throw new InvalidDataException());
    }

    /// <summary>Closes the file.</summary>
    public void Dispose() => reader.Dispose();

    private (string[], int) ReadHeader()
    {
        if (!reader.ReadBytes(Magic.Length).AsSpan().SequenceEqual(Magic))
        {
            throw new InvalidDataException();
        }

        return reader.ReadInt32() is var version and not Version
            ? throw new InvalidInputException($"{path} has format {version}, from a later bwtbin. Install that.")
            : (Each(reader.ReadString), reader.ReadInt32());
    }

    private BinPileup ReadBin(int bin)
    {
        var contigs = Each(() => (reader.ReadString(), Length: reader.ReadInt32()));
        var samples = Each(() => new SamplePileup(reader.ReadInt32(), Items<CoveredRange>(), Items<Alleles>()));
        var length = contigs.Sum(contig => (long)contig.Length);
        return Array.TrueForAll(samples, IsWithinBounds)
            ? new(bin, contigs, samples)
            : throw new InvalidDataException();

        bool IsWithinBounds(SamplePileup own) =>
            (uint)own.Sample < Samples.Count
            && Array.TrueForAll(own.Sites, site => site.Position >= 0 && site.Position < length && site.Own < Dna.Size);
    }

    /// <summary>A damaged count must not be trusted with memory, so lists grow as they are read.</summary>
    private T[] Each<T>(Func<T> next)
    {
        var items = new List<T>();
        for (var count = reader.ReadInt32(); items.Count < count;)
        {
            items.Add(next());
        }

        return [.. items];
    }

    private T[] Items<T>()
        where T : unmanaged
    {
        var items = new List<T>();
        for (var count = reader.ReadInt32(); items.Count < count;)
        {
            var done = items.Count;
            CollectionsMarshal.SetCount(items, done + Math.Min(ItemsPerRead, count - done));
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(items)[done..]));
        }

        return [.. items];
    }

    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or FormatException)
        {
            throw new InvalidInputException(
                $"{path} is damaged, or not as 'bin' wrote it. Bin the reads again.",
                error
            );
        }
    }
}
