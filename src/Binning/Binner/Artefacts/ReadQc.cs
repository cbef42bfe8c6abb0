using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Sequences;

namespace Bwtbin.Binning.Artefacts;

/// <summary>The reads with their artefacts masked, and what the counts of their k-mers show.</summary>
internal sealed record ReadQc(
    int K,
    CleanReads Reads,
    AdapterSet Adapters,
    SpectrumBar[] Spectrum,
    Molecules Molecules
);
