using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Binning.Graph;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Profiling;

/// <summary>One genome in one sample. All is 0 if it is absent.</summary>
/// <param name="Depth">The mean number of reads over its bases.</param>
/// <param name="Breadth">The fraction of its bases that reads cover.</param>
/// <param name="Identity">That of those reads with it, by their substitutions.</param>
/// <param name="Share">The fraction of the sample's bases that are its own.</param>
/// <param name="Strains">The depth of each of its strains.</param>
public sealed record Abundance(
    double Depth,
    double Breadth,
    double Identity,
    double Share,
    IReadOnlyList<double> Strains
);

/// <summary>What a sample has of some genomes. It is one file, whose bytes docs/formats.md has.</summary>
public sealed class SampleProfile
{
    private const int Version = 1;

    private readonly string path;

    // By genome, where the counts of its bases start in the file; or 0.
    private readonly long[] starts;

    private SampleProfile(string path, BinaryReader reader)
    {
        (this.path, Name, Stamp, GenomesChecksum, Bases) = (
            path,
            reader.ReadString(),
            reader.ReadString(),
            reader.ReadUInt64(),
            reader.ReadInt64()
        );
        var rows = Each(() =>
            (
                Start: reader.ReadInt64(),
                Own: new Abundance(
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    Each(reader.ReadDouble)
                )
            )
        );
        (starts, Genomes) = ([.. rows.Select(row => row.Start)], rows.ConvertAll(row => row.Own));

        List<T> Each<T>(Func<T> next) => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => next())];
    }

    /// <summary>Empty if the sample was given none.</summary>
    public string Name { get; }

    /// <summary>Those of all its reads.</summary>
    public long Bases { get; }

    /// <summary>In the order of the genomes.</summary>
    public IReadOnlyList<Abundance> Genomes { get; }

    /// <summary>The fraction of its bases that no genome explains.</summary>
    public double Unexplained => Math.Max(0, 1 - Genomes.Sum(genome => genome.Share));

    internal string Stamp { get; }

    internal ulong GenomesChecksum { get; }

    private static ReadOnlySpan<byte> Magic => "BWTBINSP"u8;

    /// <exception cref="InvalidInputException">The file is damaged, or of a later release.</exception>
    internal static SampleProfile Read(string path) =>
        Checked(
            path,
            file =>
            {
                using var plain = new BinaryReader(file, Encoding.UTF8, leaveOpen: true);
                var version = plain.ReadBytes(Magic.Length).AsSpan().SequenceEqual(Magic)
                    ? plain.ReadInt32()
                    : throw new InvalidDataException();
                file.Position =
                    version == Version
                        ? file.Length - sizeof(long)
                        : throw new InvalidInputException(
                            $"{path} has format {version}, from a later bwtbin. Install that."
                        );
                return new SampleProfile(path, Member(file, plain.ReadInt64()));
            }
        );

    /// <summary>Splits a sample's reads among the genomes, and writes its file.</summary>
    internal static void Write(
        Stream file,
        SampleReads reads,
        GenomeSet genomes,
        ulong checksum,
        MappedSample sample,
        RunContext run
    )
    {
        var (found, blocks) = SampleMeasurer.Of(genomes, sample, run);
        using var plain = new BinaryWriter(file, Encoding.UTF8, leaveOpen: true);
        plain.Write(Magic);
        plain.Write(Version);
        var (starts, position) = (new long[found.Length], (long)Magic.Length + sizeof(int));
        foreach (var (genome, block) in blocks)
        {
            starts[genome] = Append(block);
        }

        plain.Write(
            Append(
                Packed(writer =>
                {
                    writer.Write(reads.Name);
                    writer.Write(reads.Stamp ?? "");
                    writer.Write(checksum);
                    writer.Write(sample.Bases);
                    writer.Write(found.Length);
                    foreach (var (start, own) in starts.Zip(found))
                    {
                        writer.Write(start);
                        Array.ForEach([own.Depth, own.Breadth, own.Identity, own.Share], writer.Write);
                        writer.Write(own.Strains.Count);
                        own.Strains.ToList().ForEach(writer.Write);
                    }
                })
            )
        );

        long Append(byte[] member)
        {
            plain.Write(member.Length);
            plain.Write(member);
            return (position += sizeof(int) + member.Length) - member.Length - sizeof(int);
        }
    }

    /// <summary>
    /// The counts of a genome's bases, as the file holds them: its sites, its covered ranges, and each base's depth.
    /// </summary>
    internal static byte[] Packed(SamplePileup pileup, byte[] depths) =>
        Packed(writer =>
        {
            writer.Write(pileup.Sites.Length);
            writer.Write(MemoryMarshal.AsBytes(pileup.Sites.AsSpan()));
            writer.Write(pileup.Covered.Length);
            writer.Write(MemoryMarshal.AsBytes(pileup.Covered.AsSpan()));
            for (var i = depths.Length - 1; i > 0; i--)
            {
                depths[i] -= depths[i - 1];
            }

            writer.Write(depths);
        });

    /// <summary>Where several of its reads differ from a genome.</summary>
    internal Alleles[] SitesIn(int genome) =>
        starts[genome] == 0 ? [] : Checked(path, file => Items<Alleles>(Member(file, starts[genome])));

    /// <summary>Its bases at some positions of a genome; null if it lies too shallow there.</summary>
    internal SamplePileup? PileupAt(int genome, int sample, List<(long Position, byte Own)> sites, int length) =>
        starts[genome] == 0
            ? null
            : Checked(
                path,
                file =>
                {
                    var reader = Member(file, starts[genome]);
                    var (own, covered, depths) = (
                        Items<Alleles>(reader).ToDictionary(site => site.Position),
                        Items<CoveredRange>(reader),
                        reader.ReadBytes(length)
                    );
                    for (var i = 1; i < depths.Length; i++)
                    {
                        depths[i] += depths[i - 1];
                    }

                    var deep = sites.Where(site => depths[site.Position] >= Alleles.MinDepth);
                    return new SamplePileup(
                        sample,
                        covered,
                        [
                            .. deep.Select(site =>
                                own.TryGetValue(site.Position, out var known)
                                    ? known
                                    : Alleles.OfOne(site.Position, site.Own, depths[site.Position])
                            ),
                        ]
                    );
                }
            );

    private static byte[] Packed(Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();
        using (
            var writer = new BinaryWriter(
                new BufferedStream(new GZipStream(bytes, CompressionLevel.Fastest, leaveOpen: true))
            )
        )
        {
            write(writer);
        }

        return bytes.ToArray();
    }

    /// <summary>It is unpacked whole, so that gzip compares its checksum.</summary>
    private static BinaryReader Member(Stream file, long start)
    {
        file.Position = start;
        var (plain, bytes) = (new BinaryReader(file), new MemoryStream());
        var length = plain.ReadInt32();
        using var packed = new GZipStream(
            new MemoryStream(plain.ReadBytes(length <= file.Length ? length : throw new InvalidDataException())),
            CompressionMode.Decompress
        );
        packed.CopyTo(bytes);
        bytes.Position = 0;
        return new BinaryReader(bytes);
    }

    private static T[] Items<T>(BinaryReader reader)
        where T : unmanaged =>
        [.. MemoryMarshal.Cast<byte, T>(reader.ReadBytes(reader.ReadInt32() * Unsafe.SizeOf<T>()))];

    private static T Checked<T>(string path, Func<Stream, T> read)
    {
        using var file = File.OpenRead(path);
        try
        {
            return read(file);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or ArgumentException)
        {
            throw new InvalidInputException($"{path} is damaged. Delete it, and its sample is mapped again.", error);
        }
    }
}
