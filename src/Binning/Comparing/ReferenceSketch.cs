using System.Collections;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Searching;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Comparing;

/// <summary>
/// Many reference genomes in one file, as one in 500 of their 21-mers: 8 kB for each Mbp. Naming bins reads it once,
/// from start to end. docs/formats.md has its bytes.
/// </summary>
public static class ReferenceSketch
{
    private const int Version = 1;
    private const int Spacing = 500;
    private const int GenomesPerThread = 16;

    // A name needs this much of a bin, and this identity, below which the k-mers tell nothing.
    private const double MinShare = 0.2;
    private const double MinIdentity = 0.85;

    // A filter of so many bits keeps most of a reference's hashes from the table of the bins'.
    private const int FilterBits = 26;

    private static ReadOnlySpan<byte> Magic => "BWTBINRS"u8;

    /// <summary>Whether a file is one.</summary>
    public static bool IsSketch(string path)
    {
        using var file = File.Exists(path) && !FilePaths.IsDevice(path) ? new BinaryReader(File.OpenRead(path)) : null;
        return file is not null && file.ReadBytes(Magic.Length).AsSpan().SequenceEqual(Magic);
    }

    /// <summary>Sketches some FASTA files under their names, and leaves the stream open.</summary>
    public static void Write(Stream stream, IReadOnlyList<(string Name, string Path)> genomes, RunContext run)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        writer.Write([.. Magic, .. BitConverter.GetBytes(Version), .. BitConverter.GetBytes(genomes.Count)]);
        foreach (var (wave, some) in genomes.Chunk(GenomesPerThread * run.Threads).Index())
        {
            run.Report("sketching genomes", (long)wave * GenomesPerThread * run.Threads, genomes.Count);
            var hashes = new uint[some.Length][];
            run.For(
                some.Length,
                i =>
                    hashes[i] = [
                        .. BinSketches
                            .HashesOf(Genome.Read(some[i].Path, run with { Threads = 1 }), Spacing)
                            .Distinct(),
                    ]
            );
            foreach (var ((name, _), own) in some.Zip(hashes))
            {
                writer.Write(name);
                writer.Write(own.Length);
                writer.Write(MemoryMarshal.AsBytes(own.AsSpan()));
                writer.Write(ChecksumOf(name, own));
            }
        }
    }

    /// <summary>Reads a file through, and returns the number of its genomes.</summary>
    /// <exception cref="InvalidInputException">It is damaged, or of a later release.</exception>
    public static int Check(string path) => Read(path).Count();

    /// <summary>For each genome, the reference that shares most with it; null if none is close.</summary>
    public static IReadOnlyList<BinName?> Name(IReadOnlyList<Genome> genomes, IEnumerable<string> paths, RunContext run)
    {
        var own = new uint[genomes.Count][];
        run.For(own.Length, i => own[i] = BinSketches.HashesOf(genomes[i], Spacing));
        var places = own.SelectMany(
                (hashes, genome) => hashes.Select((hash, place) => (hash, Place: new Pair(genome, place).Key))
            )
            .ToLookup(one => one.hash, one => one.Place);
        var mayBeOwn = new BitArray(1 << FilterBits);
        Array.ForEach(
            own,
            hashes => Array.ForEach(hashes, hash => mayBeOwn[(int)(hash >> (Word.HalfSize - FilterBits))] = true)
        );
        var best = new (BinName? Name, int Shared)[genomes.Count];
        foreach (var some in paths.SelectMany(Read).Chunk(GenomesPerThread * run.Threads))
        {
            run.Report("naming the bins", 0, 0);
            var matches = new List<(int Genome, SharedKmers Kmers)>[some.Length];
            run.For(
                some.Length,
                i =>
                    matches[i] = [
                        .. from key in Array
                            .FindAll(some[i].Hashes, hash => mayBeOwn[(int)(hash >> (Word.HalfSize - FilterBits))])
                            .SelectMany(hash => places[hash])
                            .Order()
                        group (int)key by (int)(key >> Word.HalfSize) into genome
                        select (genome.Key, SharedKmers.Of(genome)),
                    ]
            );
            foreach (
                var (name, (genome, kmers)) in some.Zip(matches)
                    .SelectMany(one => one.Second, (one, match) => (one.First.Name, match))
            )
            {
                var share = Math.Min(1, (kmers.Aligned + 1.0) / own[genome].Length);
                if (
                    kmers.Steps >= SharedKmers.MinSteps
                    && share >= MinShare
                    && kmers.Shared > best[genome].Shared
                    && kmers.IdentityAt(BinSketches.K) is >= MinIdentity and var identity
                )
                {
                    best[genome] = (new BinName(name, identity) { Share = share }, kmers.Shared);
                }
            }
        }

        return Array.ConvertAll(best, one => one.Name);
    }

    private static ulong ChecksumOf(string name, uint[] hashes) =>
        XxHash3.HashToUInt64(
            MemoryMarshal.AsBytes(hashes.AsSpan()),
            (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(name))
        );

    private static IEnumerable<(string Name, uint[] Hashes)> Read(string path)
    {
        using var reader = new BinaryReader(new BufferedStream(File.OpenRead(path), 1 << 20));
        var (length, header) = (reader.BaseStream.Length, reader.ReadBytes(Magic.Length + (2 * sizeof(int))));
        var (version, count) = header.Length == Magic.Length + (2 * sizeof(int))
            ? (BitConverter.ToInt32(header, Magic.Length), BitConverter.ToInt32(header, Magic.Length + sizeof(int)))
            : throw Damaged();
        for (
            var i =
                version == Version
                    ? 0
                    : throw new InvalidInputException(
                        $"{path} has format {version}, from a later bwtbin. Install that."
                    );
            i < count;
            i++
        )
        {
            yield return Next();
        }

        (string, uint[]) Next()
        {
            try
            {
                var (name, size) = (reader.ReadString(), reader.ReadUInt32());
                var hashes = new uint[size <= length / sizeof(uint) ? size : throw Damaged()];
                reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(hashes.AsSpan()));
                return reader.ReadUInt64() == ChecksumOf(name, hashes) ? (name, hashes) : throw Damaged();
            }
            catch (Exception error) when (error is EndOfStreamException or FormatException)
            {
                throw Damaged();
            }
        }

        InvalidInputException Damaged() => new($"{path} is damaged or cut short. Make it again with 'bwtbin sketch'.");
    }
}
