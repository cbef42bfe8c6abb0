using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Artefacts;

/// <summary>The reads with their artefacts masked, and what the counts of their k-mers show.</summary>
internal sealed record ReadSurvey(int K, CleanReads Reads, AdapterSet Adapters, SpectrumBar[] Spectrum)
{
    public static ReadSurvey Of(
        ReadIndex index,
        KmerCounts counts,
        int k,
        PackedPieces pieces,
        Ownership owner,
        RunContext run
    )
    {
        var adapters = AdapterSearch.Find(index, counts, k, pieces, run);
        return new ReadSurvey(
            k,
            new CleanReads(index.Catalog, pieces, adapters, k, owner, run),
            adapters,
            [.. KmerSpectrum.Of(counts, index.Catalog.KmerPositions(k))]
        );
    }
}
