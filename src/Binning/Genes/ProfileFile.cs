using System.IO.Compression;
using System.Runtime.InteropServices;
using Bwtbin.ProteinCluster.Alignment;

namespace Bwtbin.Binning.Genes;

/// <summary>A family of genes, and what its members look like.</summary>
internal sealed record NamedProfile(string Name, Profile Profile);

/// <summary>Families as the program carries them: one after the other, under Brotli.</summary>
internal static class ProfileFile
{
    public static List<NamedProfile> Carried(string name) =>
        Read(Resource(name), reader => new NamedProfile(reader.ReadString(), ReadProfile(reader)));

    public static Stream Resource(string name) => typeof(ProfileFile).Assembly.GetManifestResourceStream(name)!;

    public static List<T> Read<T>(Stream file, Func<BinaryReader, T> readOne)
    {
        using var reader = new BinaryReader(new BufferedStream(new BrotliStream(file, CompressionMode.Decompress)));
        return [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => readOne(reader))];
    }

    public static void Write<T>(Stream file, IReadOnlyList<T> all, Action<BinaryWriter, T> writeOne)
    {
        using var writer = new BinaryWriter(new BufferedStream(new BrotliStream(file, CompressionLevel.SmallestSize)));
        writer.Write(all.Count);
        foreach (var one in all)
        {
            writeOne(writer, one);
        }
    }

    public static void Write(Stream file, IReadOnlyList<NamedProfile> families) =>
        Write(file, families, (writer, family) =>
        {
            writer.Write(family.Name);
            WriteProfile(writer, family.Profile);
        });

    public static Profile ReadProfile(BinaryReader reader) =>
        new(MemoryMarshal.Cast<byte, sbyte>(reader.ReadBytes(reader.ReadInt32())));

    public static void WriteProfile(BinaryWriter writer, Profile profile)
    {
        writer.Write(profile.Length * Profile.AminoAcids.Length);
        for (var column = 0; column < profile.Length; column++)
        {
            Array.ForEach(Profile.AminoAcids, residue => writer.Write(profile[column, residue]));
        }
    }
}
