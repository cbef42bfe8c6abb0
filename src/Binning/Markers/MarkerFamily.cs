using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Sequences;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Markers;

/// <summary>A protein of which nearly every genome of some lineages has just one.</summary>
/// <param name="Name">The genome whose protein started it, and that protein's number.</param>
/// <param name="Kind">Whose marker it is.</param>
/// <param name="Block">Families that lie side by side in most genomes share this, as they are lost together.</param>
/// <param name="Cutoff">The <see cref="Similarity"/> that parts its members from their paralogs.</param>
/// <param name="Profile">What its members look like.</param>
internal sealed record MarkerFamily(string Name, GenomeKind Kind, int Block, float Cutoff, Profile Profile)
{
    /// <summary>In half bits. Chance hardly gives this in a large metagenome.</summary>
    public const int MinScore = 80;

    /// <summary>The <see cref="Lineage.Bit"/> of each lineage whose marker it is.</summary>
    public int Lineages { get; init; }

    public static MarkerFamily Read(BinaryReader reader) =>
        new(
            reader.ReadString(),
            (GenomeKind)reader.ReadByte(),
            reader.ReadInt32(),
            reader.ReadSingle(),
            ProfileFile.ReadProfile(reader)
        )
        {
            Lineages = reader.ReadInt32(),
        };

    public static void Write(BinaryWriter writer, MarkerFamily family)
    {
        writer.Write(family.Name);
        writer.Write((byte)family.Kind);
        writer.Write(family.Block);
        writer.Write(family.Cutoff);
        ProfileFile.WriteProfile(writer, family.Profile);
        writer.Write(family.Lineages);
    }

    /// <summary>The columns of a hit's gene that lie within its contig, aligned or not.</summary>
    public Interval ColumnsOf(GeneHit hit, int contigLength) =>
        new(
            Math.Max(0, hit.FirstColumn - (hit.Start / Translation.CodonLength)),
            Math.Min(Profile.Length, hit.EndColumn + ((contigLength - hit.End) / Translation.CodonLength))
        );

    /// <summary>A hit's score over what a member would score in those columns; 0 if it may be chance.</summary>
    public double Similarity(GeneHit hit, int contigLength)
    {
        var columns = ColumnsOf(hit, contigLength);
        return hit.Score < MinScore ? 0 : hit.Score / Profile.ExpectedScore(columns.Start, columns.End);
    }
}
