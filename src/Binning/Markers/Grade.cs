using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Markers;

/// <summary>A genome's quality, by its single-copy markers.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Completeness">
/// The percentage of the markers that its contigs of 1 kb or more have; null where markers do not apply.
/// </param>
/// <param name="Contamination">Its further copies of markers, as a percentage of one set; null likewise.</param>
public readonly record struct Grade(GenomeKind Kind, double? Completeness, double? Contamination)
{
    private const double Percent = 100;

    // Phages, plasmids and organelles carry a few of a cell's genes, but hardly this fraction of its markers.
    private const double MinPresent = 0.07;
    private const double MinPresentInCircle = 0.25;
    private const double MinPresentInReduced = 0.25;

    // Less of the other domain's markers than this are genes that a cell took up, and no contamination.
    private const double MinPresentOfOther = 0.12;

    // Markers that lie thinner than one set in so many bases are a eukaryote's, whose own resemble those of archaea.
    // The largest known bacteria have 16 Mbp, and the largest archaea 6.
    private const double MaxBasesOfBacterium = 25e6;
    private const double MaxBasesOfArchaeon = 10e6;

    // If frameshifts break more than this fraction of the markers that are found, beyond the few that any genome may
    // have as pseudogenes, they may hide the others.
    private const double MaxBroken = 0.15;
    private const int Pseudogenes = 1;
    private const double MinPresentIfBroken = 0.8;

    // A small part of a genome may be short of markers by chance, so it gets this fraction of a set for nothing.
    private const double Allowance = 0.05;

    // A genome reads TGA as an amino acid if this fraction of its markers has one.
    private const double MinWithTga = 0.12;
    private const int MinMarkersWithTga = 3;

    // So many unknown bases in a row are a gap between two contigs of a scaffold.
    private const int MinGap = 10;

    /// <summary>
    /// Its genetic code, by whether its markers have TGA in them. Without markers it is the standard one.
    /// </summary>
    public GeneticCode Code
    {
        get => field == GeneticCode.None ? GeneticCode.Standard : field;
        init => field = value == GeneticCode.Standard ? GeneticCode.None : value;
    }

    /// <summary>
    /// Grades the genome in a FASTA file, which may be compressed. A record is a closed circle if its header has
    /// <c>circular=true</c>.
    /// </summary>
    /// <exception cref="InvalidInputException">The file is empty, or holds something other than DNA.</exception>
    public static Grade Of(string path, RunContext run)
    {
        var (contigs, inCircles) = (new List<byte[]>(), 0L);
        using var reader = new SequenceReader(path, GenomeLetters, run);
        while (reader.MoveNext())
        {
            AddContigs(reader.Letters, contigs);
            inCircles += reader.Header.IndexOf("circular=true"u8) >= 0 ? reader.Letters.Length : 0;
        }

        var markers = contigs.Count > 0
            ? MarkerSet.BuiltIn.In(contigs.Count, contig => contigs[contig], run)
            : throw SequenceReader.AllEmpty([path]);
        return Of([.. markers.SelectMany(own => own)], contigs.Sum(contig => (long)contig.Length), inCircles);
    }

    /// <summary>The same for several files, on all threads.</summary>
    public static IReadOnlyList<Grade> Of(IReadOnlyList<string> paths, RunContext run)
    {
        var grades = new Grade[paths.Count];
        var forOne = run with { Threads = Math.Max(1, run.Threads / Math.Max(1, paths.Count)), Progress = null };
        run.For(paths.Count, genome =>
        {
            run.Report("grading genomes", genome, paths.Count);
            grades[genome] = Of(paths[genome], forOne);
        });
        return grades;
    }

    /// <summary>Grades a genome by its markers, its length, and how much of that lies in closed circles.</summary>
    internal static Grade Of(List<Marker> markers, long length, long inCircles)
    {
        var set = MarkerSet.BuiltIn;
        var (bacterial, archaeal) = (MarkerTally.Of(markers, set.Bacterial), MarkerTally.Of(markers, set.Archaeal));

        // A small part of a large genome may have its ribosomal genes, and little else. It is not reduced for that.
        var ofReduced = MarkerTally.Of(markers, set.OfReduced);
        var isReduced = ofReduced.Present >= MinPresentInReduced && length < MarkerSet.ReducedGenome * ofReduced.Copies;
        var shares =
            bacterial.Present < archaeal.Present ? set.Archaeal
            : isReduced && ofReduced.Present > bacterial.Present ? set.OfReduced
            : set.Bacterial;
        var (kind, other, maxBases) =
            shares == set.Archaeal
                ? (GenomeKind.Archaeon, bacterial, MaxBasesOfArchaeon)
                : (GenomeKind.Bacterium, archaeal, MaxBasesOfBacterium);
        var own = MarkerTally.Of(markers, shares);
        var complete = MarkerTally.Of(markers.Where(marker => marker.IsInLongContig), shares).Present;
        var foreign = other.Present >= MinPresentOfOther ? other.Copies : 0;
        var isClosed = 2 * inCircles > length;
        var isCell =
            own.Present >= (isClosed ? MinPresentInCircle : MinPresent)
            && length <= maxBases * (own.Copies + foreign + Allowance);
        var broken = markers.Count(marker => marker.HasFrameshift);
        var isHidden = own.Present < MinPresentIfBroken && broken > Pseudogenes + (MaxBroken * markers.Count);
        return !isCell ? new Grade(isClosed ? GenomeKind.Element : GenomeKind.Unknown, null, null)
            : isHidden ? new Grade(kind, null, null) { Code = CodeOf(markers) }
            : new Grade(kind, Percent * Math.Min(1, complete), Percent * (own.Surplus + foreign))
            {
                Code = CodeOf(markers),
            };
    }

    private static GeneticCode CodeOf(List<Marker> markers) =>
        markers.Count(marker => marker.GainOfGlycine is not null)
        < Math.Max(MinMarkersWithTga, MinWithTga * markers.Count)
            ? GeneticCode.Standard
        : markers.Sum(marker => Math.Sign(marker.GainOfGlycine ?? 0)) <= 0 ? GeneticCode.Mycoplasma
        : GeneticCode.Gracilibacteria;

    /// <summary>A gene that a gap splits is then two parts of one gene, as it is over two contigs.</summary>
    private static void AddContigs(ReadOnlySpan<byte> scaffold, List<byte[]> contigs)
    {
        var start = 0;
        for (int i = 0, unknown = 0; i <= scaffold.Length; i++)
        {
            if (i < scaffold.Length && !Dna.Bases.Contains(scaffold[i]))
            {
                unknown++;
                continue;
            }

            if (unknown >= MinGap || i == scaffold.Length)
            {
                contigs.Add(scaffold[start..(i - unknown)].ToArray());
                start = i;
            }

            unknown = 0;
        }
    }

    private static LetterSet GenomeLetters { get; } =
        LetterSet.Nucleotides with
        {
            Complaint = _ => "is not a nucleotide letter. Give the genome's contigs, and not its proteins.",
        };
}
