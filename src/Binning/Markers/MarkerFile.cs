using System.IO.Compression;
using System.Runtime.InteropServices;
using Bwtbin.ProteinCluster.Alignment;

namespace Bwtbin.Binning.Markers;

/// <summary>The families as the program carries them: one after the other, under Brotli.</summary>
internal static class MarkerFile
{
    public static List<MarkerFamily> Read(Stream file)
    {
        using var reader = new BinaryReader(new BufferedStream(new BrotliStream(file, CompressionMode.Decompress)));
        var families = new List<MarkerFamily>();
        for (var count = reader.ReadInt32(); families.Count < count;)
        {
            var (name, kind) = (reader.ReadString(), (GenomeKind)reader.ReadByte());
            var (block, cutoff, isInReduced) = (reader.ReadInt32(), reader.ReadSingle(), reader.ReadBoolean());
            var scores = MemoryMarshal.Cast<byte, sbyte>(reader.ReadBytes(reader.ReadInt32()));
            families.Add(
                new MarkerFamily(name, kind, block, cutoff, new Profile(scores)) { IsInReduced = isInReduced }
            );
        }

        return families;
    }

    public static void Write(Stream file, IReadOnlyList<MarkerFamily> families)
    {
        using var writer = new BinaryWriter(new BufferedStream(new BrotliStream(file, CompressionLevel.SmallestSize)));
        writer.Write(families.Count);
        foreach (var family in families)
        {
            var (name, kind, block, cutoff, profile) = family;
            writer.Write(name);
            writer.Write((byte)kind);
            writer.Write(block);
            writer.Write(cutoff);
            writer.Write(family.IsInReduced);
            writer.Write(profile.Length * Profile.AminoAcids.Length);
            for (var column = 0; column < profile.Length; column++)
            {
                Array.ForEach(Profile.AminoAcids, residue => writer.Write(profile[column, residue]));
            }
        }
    }
}
