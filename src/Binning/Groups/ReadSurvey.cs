using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Traversal;

namespace Bwtbin.Binning.Groups;

/// <summary>What the counts of k-mers say about the reads.</summary>
internal sealed record ReadSurvey(ReadDepths Depths, AdapterSet Adapters, SpectrumBar[] Spectrum)
{
    public static (ReadSurvey Survey, CleanReads Reads) Take(ReadIndex index, int k, Ownership owner, RunContext run)
    {
        using var scratch = new Ownership();
        var counts = KmerCounts.Of(index, k, scratch, run);
        var pieces = owner.Add(ReadRecovery.Blank(index));
        var samples = new DepthSamples(pieces, k, scratch);
        index.Invert(Strands.Forward, Record, run);

        var adapters = AdapterSearch.Find(index, counts, k, pieces, run);
        var reads = new CleanReads(pieces, adapters, k, owner, run);
        var depths = ReadDepths.Measure(index.Catalog, reads, samples, k, run);
        return (new ReadSurvey(depths, adapters, [.. KmerSpectrum.Of(counts, index.Catalog.KmerPositions(k))]), reads);

        void Record(WalkStep step)
        {
            ReadRecovery.Record(step, pieces);
            samples.Record(step, counts);
        }
    }
}
