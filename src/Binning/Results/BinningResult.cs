using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Elements;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Strains;

namespace Bwtbin.Binning.Results;

/// <summary>What a binner found.</summary>
public sealed class BinningResult
{
    private readonly float[] confidences;

    internal BinningResult(Partition bins, float[] confidences) => (Bins, this.confidences) = (bins, confidences);

    /// <summary>The bins, numbered by falling size.</summary>
    public Partition Bins { get; }

    /// <summary>For each read, from 0 to 1, how sure its bin is; 0 if it has none.</summary>
    public ReadOnlySpan<float> Confidences => confidences;

    /// <summary>Each bin, in order.</summary>
    public IReadOnlyList<BinSummary> Summaries { get; internal init; } = [];

    /// <summary>The contigs of bin 1, from the longest down, then those of bin 2, and last those of no bin.</summary>
    public IReadOnlyList<Contig> Contigs { get; internal init; } = [];

    /// <summary>The strains of bin 1, from the deepest down, then those of bin 2. Every bin has at least one.</summary>
    public IReadOnlyList<Strain> Strains { get; internal init; } = [];

    /// <summary>The bins that are plasmids or viruses, in order, with their hosts.</summary>
    public IReadOnlyList<Element> Elements { get; internal set; } = [];

    /// <summary>The CRISPR spacers of bin 1, then those of bin 2, and last those of no bin.</summary>
    public IReadOnlyList<Spacer> Spacers { get; internal set; } = [];

    /// <summary>Which of the bins' contigs may follow each other. A circle is linked to itself.</summary>
    public IReadOnlyList<ContigLink> Links { get; internal set; } = [];

    /// <summary>For each bin in order, how the samples' reads differ from its contigs.</summary>
    public IReadOnlyList<BinPileup> Pileups { get; internal init; } = [];

    /// <summary>The adapters found, the commonest first.</summary>
    public IReadOnlyList<Adapter> Adapters { get; internal init; } = [];

    /// <summary>What the user should know about these reads, in plain words.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The length of the k-mers that anchored the overlaps, and gave the spectrum.</summary>
    public int DepthK { get; internal init; }

    /// <summary>The fraction of bases that are errors, as the overlaps suggest. For noisy reads it runs low.</summary>
    public double ErrorRate { get; internal init; }

    /// <summary>The histogram of the counts of those k-mers.</summary>
    public IReadOnlyList<SpectrumBar> Spectrum { get; internal init; } = [];

    /// <summary>Whether most bases lie in long reads.</summary>
    public bool AreReadsLong { get; internal init; }

    /// <summary>A sample of the binned sequence, for plots.</summary>
    public IReadOnlyList<MapPoint> Map { get; internal init; } = [];

    /// <summary>How long the default binner took to lay out the reads, or to load their layout.</summary>
    public TimeSpan GraphTime { get; internal set; }

    /// <summary>Whether it loaded that.</summary>
    public bool IsGraphReused { get; internal set; }

    /// <summary>One k-mer in so many anchors the alignments of long reads.</summary>
    internal int AnchorSpacing { get; init; }

    internal InsertSizes Inserts { get; init; }

    /// <summary>By read; or none, if no strains were looked for.</summary>
    internal byte[] StrainsOfReads { get; init; } = [];

    /// <summary>The sample of each read of the index; or −1 for one that adds no depth.</summary>
    internal Func<int, int> SampleOfRead { get; init; } = _ => -1;

    /// <summary>The bases of each sample, binned or not.</summary>
    internal long[] SampleBases { get; init; } = [];

    /// <summary>The mean number of reads over each gene of one of <see cref="Contigs"/>, in each sample.</summary>
    public IReadOnlyList<IReadOnlyList<float>> DepthsOfGenes(Contig contig) =>
        GeneDepths.Of(contig, SampleOfRead, SampleBases.Length);

    /// <summary>A read's strain, from 1; or 0 if it does not tell, as where its bin has no resolved strains.</summary>
    public int StrainOf(int read) => StrainsOfReads.Length > 0 ? StrainsOfReads[read] : 0;

    /// <summary>
    /// The fraction of a sample's bases that a bin has. Bin 0 has the rest, and all of an empty sample.
    /// </summary>
    /// <param name="bin">From 0.</param>
    /// <param name="sample">From 0, in the index's order.</param>
    public double ShareOf(int bin, int sample)
    {
        var all = Math.Max(1, SampleBases[sample]);
        return bin > 0
            ? (double)Summaries[bin - 1].Samples[sample].Bases / all
            : (double)(all - Summaries.Sum(one => one.Samples[sample].Bases)) / all;
    }
}
