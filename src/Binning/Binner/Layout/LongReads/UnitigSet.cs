using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Layout;

/// <summary>
/// Unitigs as the targets of reads, at two bits a base. A circle goes on past its end, for the reads that do.
/// </summary>
internal sealed class UnitigSet
{
    private readonly PackedPieces letters;
    private readonly List<bool> isCircular = [];

    public UnitigSet(IEnumerable<(byte[] Letters, bool IsCircular)> unitigs, int longestRead, DisposalScope scope)
    {
        letters = scope.Add(new PackedPieces());
        foreach (var unitig in unitigs)
        {
            letters.Add(unitig.Letters);
            isCircular.Add(unitig.IsCircular);
        }

        Texts = new Texts([.. Enumerable.Range(0, Count).Select(UnrolledLength)], Spell);

        int UnrolledLength(int unitig) =>
            LengthOf(unitig)
            + (
                isCircular[unitig]
                    ? (int)Math.Min(longestRead, (long)Tuning.Layout.MaxFurtherTurns * LengthOf(unitig))
                    : 0
            );
    }

    public int Count => letters.Count;

    public Texts Texts { get; }

    public int LengthOf(int unitig) => letters.Lengths[unitig];

    public bool IsCircular(int unitig) => isCircular[unitig];

    public DraftContig Unpack(int unitig, List<PlacedRead> reads) =>
        new(Spell(unitig, new Interval(0, LengthOf(unitig))), reads) { IsCircular = isCircular[unitig] };

    /// <summary>A read's place by its best chain; or unitig −1, if that holds too little of it.</summary>
    public (int Unitig, PlacedRead Read) Place(int read, int length, List<Chain> chains)
    {
        var alone = new PlacedRead(read, 0, length, IsReverse: false);
        if (chains.Count == 0)
        {
            return (-1, alone);
        }

        var best = chains.MaxBy(chain => chain.Score);
        var (whole, target) = (alone.Span, new Interval(0, Texts.Lengths[best.Target]));
        var forks = best.Forks(isRight: false, whole, target) || best.Forks(isRight: true, whole, target);
        var span = best.Along(whole);
        if (best.OnQuery.Length < Tuning.Layout.MinAlignedOfLongRead * length && (forks || !isCircular[best.Target]))
        {
            return (-1, alone);
        }

        var fit = forks ? ReadFit.Clipped : ReadFit.Close;
        var placed = new PlacedRead(read, span.Start, span.End, best.IsOpposite) { Fit = fit };
        return (best.Target, InFirstTurn(best.Target, placed));
    }

    public PlacedRead InFirstTurn(int unitig, PlacedRead read) =>
        isCircular[unitig] ? read.InFirstTurn(LengthOf(unitig)) : read;

    private byte[] Spell(int unitig, Interval bases)
    {
        var spelled = new byte[bases.Length];
        for (int done = 0, count; done < spelled.Length; done += count)
        {
            var offset = (bases.Start + done) % LengthOf(unitig);
            count = Math.Min(spelled.Length - done, LengthOf(unitig) - offset);
            letters.Spell(unitig, offset, spelled.AsSpan(done, count));
        }

        return spelled;
    }
}
