namespace Bwtbin.Binning.Sequences;

/// <summary>Numbered DNA sequences, such as reads or contigs, which any thread may spell.</summary>
/// <param name="Lengths">The length of each.</param>
/// <param name="Spell">Some bases of one, as capital letters.</param>
internal sealed record Texts(int[] Lengths, Func<int, Interval, byte[]> Spell)
{
    public int Count => Lengths.Length;

    public long Bases => Lengths.Sum(length => (long)length);

    public byte[] Whole(int text) => Spell(text, new Interval(0, Lengths[text]));
}
