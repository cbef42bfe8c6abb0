using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Mapping;

/// <summary>Finds where a long sequence repeats itself, on either strand. Each thread needs its own.</summary>
internal sealed class SelfChains(KmerSampling sampling)
{
    private readonly KmerHashTable table = new();
    private readonly Chainer chainer = new(sampling.K);
    private readonly List<SampledKmer> kmers = [];
    private readonly List<KmerMatch> matches = [];

    /// <summary>
    /// The longest part of a read that does not fold back. A read folds where it turns round and reads its own other
    /// strand up to its end: at the hairpin of a linear replicon, or by a fault of amplification.
    /// </summary>
    public Interval Unfolded(byte[] read)
    {
        var part = new Interval(0, read.Length);
        for (var chains = Of(read, isOpposite: true); ;)
        {
            var folds = chains
                .Select(chain => chain.Within(part)?.Swapped.Within(part)?.Swapped)
                .OfType<Chain>()
                .Where(chain => chain.OnQuery.Start - chain.OnTarget.End <= Tuning.Reads.MaxLoopOfFold + chain.Slack)
                .Where(chain =>
                    Math.Min(chain.OnTarget.Start - part.Start, part.End - chain.OnQuery.End) <= chain.Slack
                )
                .Select(chain => (chain.OnTarget.End + chain.OnQuery.Start) / 2)
                .Where(fold => fold > part.Start && fold < part.End);
            if (folds.FirstOrDefault() is not (> 0 and var fold))
            {
                return part;
            }

            part = fold >= part.Middle ? part with { End = fold } : part with { Start = fold };
        }
    }

    /// <summary>
    /// One turn of a sequence whose start is its end again. Reads may go round a small plasmid several times, so the
    /// shortest turn counts.
    /// </summary>
    public Interval? FirstTurn(byte[] letters)
    {
        var whole = new Interval(0, letters.Length);
        return Of(letters, isOpposite: false)
            .Where(chain => !chain.Forks(isRight: false, whole, whole) && !chain.Forks(isRight: true, whole, whole))
            .Where(chain => chain.OnQuery.Length >= ReadPart.MinLength)
            .Select(chain => (Interval?)new Interval(chain.OnTarget.Start, chain.OnQuery.Start))
            .MinBy(turn => turn?.Length);
    }

    /// <summary>The best first. The query is the copy that lies further right.</summary>
    private List<Chain> Of(byte[] letters, bool isOpposite)
    {
        sampling.Sample(letters, kmers);
        table.Clear();
        matches.Clear();
        table.Add(0, kmers, firstMatched: 0, matches);
        KmerHit[] hits =
        [
            .. matches
                .Where(match => match.IsOpposite == isOpposite)
                .Select(match => KmerHit.Of(match.OnQuery, match.OnQuery.Start, match.OnContig, 0, sampling.K)),
        ];
        var chains = new List<Chain>();
        chainer.AddChains(hits, 0, chains);
        return chains;
    }
}
