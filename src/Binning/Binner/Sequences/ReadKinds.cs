using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Sequences;

/// <summary>
/// Says which reads are long. A long-read instrument gives some short reads too, with its own errors. So in a sample
/// whose unpaired reads are nearly all long, by their bases, all of them count as long.
/// </summary>
internal sealed class ReadKinds
{
    private readonly IndexSummary index;
    private readonly bool[] isLongSample;

    public ReadKinds(ReadIndex reads)
    {
        (Catalog, index) = (reads.Catalog, reads.Summary);
        HasLong = ReadKind.IsLong(index.LongestRead);
        var bases = new (long All, long Short)[index.Samples.Count];
        for (var read = 0; HasLong && read < Catalog.Count; read++)
        {
            var length = Catalog.MateOf(read) == read ? Catalog.Lengths[read] : 0;
            ref var sum = ref bases[index.SampleOf(read)];
            sum = (sum.All + length, sum.Short + (ReadKind.IsLong(length) ? 0 : length));
        }

        isLongSample = Array.ConvertAll(bases, sum => sum.Short < Tuning.Reads.MaxShareOfShort * sum.All);
        HasShort = !HasLong || !Enumerable.Range(0, Catalog.Count).All(IsLong);
    }

    public ReadCatalog Catalog { get; }

    public bool HasLong { get; }

    public bool HasShort { get; }

    public bool IsLong(int read) =>
        HasLong
        && (
            ReadKind.IsLong(Catalog.Lengths[read])
            || (Catalog.MateOf(read) == read && isLongSample[index.SampleOf(read)])
        );
}
