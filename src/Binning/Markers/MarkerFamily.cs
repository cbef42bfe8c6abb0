using Bwtbin.Binning.Sequences;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Markers;

/// <summary>A protein of which nearly every bacterium, or nearly every archaeon, has just one.</summary>
/// <param name="Name">The accession of its most typical member in Swiss-Prot, or "none".</param>
/// <param name="Kind">Whose marker it is.</param>
/// <param name="Block">Families that lie side by side in most genomes share this, as they are lost together.</param>
/// <param name="Cutoff">The <see cref="Similarity"/> that parts its members from their paralogs.</param>
/// <param name="Profile">What its members look like.</param>
internal sealed record MarkerFamily(string Name, GenomeKind Kind, int Block, float Cutoff, Profile Profile)
{
    // In half bits. Chance hardly gives this in a large metagenome.
    private const int MinScore = 80;

    /// <summary>Whether genomes that are small by nature have it too.</summary>
    public bool IsInReduced { get; init; }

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
