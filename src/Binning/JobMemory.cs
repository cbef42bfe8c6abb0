using Bwtbin.Binning.Extraction;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Published;
using Bwtbin.Binning.Searching;
using Bwtbin.Binning.Sweeps;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning;

/// <summary>The memory that jobs need for an index, so that they can be planned, or refused before any work.</summary>
public static class JobMemory
{
    /// <summary>
    /// Each job by the name of its command, with default options. For merge, that of an index this large.
    /// </summary>
    public static IReadOnlyList<(string Job, MemoryAmount Need)> OfAll(IndexSummary index) =>
        [
            ("index", IndexBuilder.NeedToBuild(index).Amount),
            ("merge", IndexBuilder.NeedToMerge(index.Rows, index.Symbols.Strings).Amount),
            ("check", IndexVerifier.NeedFor(index).Amount),
            ("spectrum", QueryNeeds.Spectrum(index).Amount),
            ("filter", QueryNeeds.Filter(index).Amount),
            ("components", QueryNeeds.Components(index).Amount),
            ("sweep", OfSweep(index, withTruth: false)),
            ("bin", OfBinning(index)),
            ("extract", OfExtraction(index)),
            ("search", OfSearch(index)),
        ];

    /// <summary>A sweep, and the truth that it may be scored against.</summary>
    public static MemoryAmount OfSweep(IndexSummary index, bool withTruth) =>
        Sweep.NeedFor(index, withTruth).Amount;

    /// <summary>A search, or naming the bins after references.</summary>
    public static MemoryAmount OfSearch(IndexSummary index) => SequenceSearch.NeedFor(index).Amount;

    /// <summary>Writing the reads on the contigs, as BAM.</summary>
    public static MemoryAmount OfAlignments(IndexSummary index) => BinnerNeeds.Alignments(index).Amount;

    /// <summary>Extracting the reads of the bins.</summary>
    public static MemoryAmount OfExtraction(IndexSummary index) => ReadExtractor.NeedFor(index).Amount;

    /// <summary>
    /// The largest stage of binning and of extracting the reads: by the published pipeline, if given.
    /// A cap that is too small only for the extraction is not refused, since not every run extracts.
    /// </summary>
    public static MemoryAmount OfBinning(IndexSummary index, KMeansOptions? published = null)
    {
        var extraction = OfExtraction(index);
        return MemoryAmount.Largest(
            published is null ? default : KMeansPipeline.NeedFor(index, published).Amount,
            BinnerNeeds.OfGraphBinner(index),
            extraction with { Reserve = extraction.Least }
        );
    }
}
