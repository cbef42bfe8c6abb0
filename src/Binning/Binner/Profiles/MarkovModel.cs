using Bwtbin.Binning.Clustering;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Profiles;

/// <summary>A Markov chain of order 4, which scores sequence that is too short to have a composition.</summary>
internal sealed class MarkovModel
{
    // The counts start from this many spread evenly, which steadies those of small genomes.
    private const float PriorCount = 2000;

    // The log chance of each pentamer's last base given the others, averaged over its two strands.
    private readonly float[] logChances;

    public MarkovModel(float[] pentamers)
    {
        var kmers = SegmentProfiles.Pentamers;
        logChances =
        [
            .. Enumerable
                .Range(0, kmers.Count)
                .Select(kmers.KmerOf)
                .Select(kmer => (float)((LogChance(kmer) + LogChance(Dna.ReverseComplement(kmer, kmers.Length))) / 2)),
        ];

        double CountOf(ulong kmer) => pentamers[kmers.NumberOf(kmer)] + (PriorCount / kmers.Count);

        double LogChance(ulong kmer)
        {
            var context = kmer & Dna.KmerMask(kmers.Length - 1);
            var lastBase = (kmers.Length - 1) * Dna.CodeBits;
            return Math.Log(
                CountOf(kmer) / Enumerable.Range(0, Dna.Size).Sum(code => CountOf(context | ((ulong)code << lastBase)))
            );
        }
    }

    public static MarkovModel Of(IEnumerable<int> segments, SegmentProfiles profiles)
    {
        var pentamers = new float[SegmentProfiles.Pentamers.Count];
        foreach (var segment in segments)
        {
            profiles.AddPentamers(segment, pentamers);
        }

        return new MarkovModel(pentamers);
    }

    public double LogLikelihood(ReadOnlySpan<float> pentamers) => Points.Dot(pentamers, logChances);
}
