using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Mapping;

/// <summary>How noisy long reads are, and so how many of their k-mers it takes to find their overlaps.</summary>
/// <param name="ErrorRate">That of the noisiest sample. It runs low where errors come in bursts.</param>
/// <param name="Sampling">Gives two overlapping reads a shared k-mer in about every hundred bases.</param>
internal readonly record struct NoiseProbe(double ErrorRate, KmerSampling Sampling)
{
    // Two reads seldom share so many bases by chance. The bases that follow show how often both have a k-mer right.
    private const int ProbeK = 19;
    private const int Following = 15;
    private const int Probes = 1 << 19;
    private const int MaxTests = 1 << 16;
    private const int MinTests = 50;

    private const int MinK = 13;

    /// <param name="reads">The reads.</param>
    /// <param name="sampleOf">The sample of each.</param>
    /// <param name="run">How to run.</param>
    public static NoiseProbe Of(Texts reads, Func<int, int> sampleOf, RunContext run)
    {
        using var scope = new DisposalScope();
        var probing = new KmerSampling(ProbeK, (int)Math.Max(1, reads.Bases / Probes));
        var copies = new KmerDirectory(reads, probing, minCopies: 2, long.MaxValue, scope, run).Copies;
        var tallies = new Dictionary<int, (int Tests, int Equal)>();
        for (long i = 1; i < copies.Length; i += 1 + (copies.Length / MaxTests))
        {
            var (one, other) = (copies[i - 1], copies[i]);
            if (one.Kmer.Hash == other.Kmer.Hash && Sequel(one) is { } first && Sequel(other) is { } second)
            {
                var tally = tallies.GetValueOrDefault(sampleOf(one.Text));
                tallies[sampleOf(one.Text)] = (tally.Tests + 1, tally.Equal + (first.SequenceEqual(second) ? 1 : 0));
            }
        }

        var agreements = tallies.Values
            .Where(one => one.Tests >= MinTests)
            .Select(one => (double)one.Equal / one.Tests);
        var agreement = Math.Max(Tuning.Layout.AgreementOfNoisiest, agreements.DefaultIfEmpty().Min());

        // A k-mer has about one chance copy in all the reads, or none.
        var k = Math.Max(MinK, (int)Math.Ceiling(Math.Log(2.0 * Math.Max(1, reads.Bases), Dna.Size)) | 1);
        // Good reads share k-mers at even steps, and noisy ones in patches. So the first can do with half as many.
        var shared = Math.Pow(agreement, (double)k / Following);
        var spacing = (int)(Tuning.Layout.BasesPerSharedKmer * shared * (1 + shared));
        return new NoiseProbe(
            1 - Math.Pow(agreement, 0.5 / Following),
            new KmerSampling(k, Math.Clamp(spacing, Tuning.Layout.MinSpacing, Tuning.Layout.MaxSpacing))
        );

        byte[]? Sequel(KmerCopy copy)
        {
            var start = copy.Kmer.Start + (copy.Kmer.IsReverse ? -Following : ProbeK);
            var bases = new Interval(start, start + Following);
            return !new Interval(0, reads.Lengths[copy.Text]).Holds(bases) ? null
                : copy.Kmer.IsReverse ? Dna.ReverseComplement(reads.Spell(copy.Text, bases))
                : reads.Spell(copy.Text, bases);
        }
    }
}
