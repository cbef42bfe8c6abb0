using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Bins;

/// <summary>
/// The segments that are long enough to shape the bins, with their compositions and the library's GC bias.
/// </summary>
internal sealed class Seeds
{
    public Seeds(SegmentSet profiles, RunContext run)
    {
        Profiles = profiles;
        IsRepeat = new bool[profiles.Count];
        run.ForEach(profiles.Count, segment => IsRepeat[segment] = Repeats.Include(profiles, segment));
        SegmentNumbers = [.. Enumerable.Range(0, profiles.Count).Where(IsSeed)];
        OfSegment = new int[profiles.Count];
        Array.Fill(OfSegment, -1);
        foreach (var (seed, segment) in SegmentNumbers.Index())
        {
            OfSegment[segment] = seed;
        }

        Compositions = new Compositions(profiles, SegmentNumbers, run);
        GcBias = new GcBias([
            .. from link in profiles.Links
               where link.Kind == LinkKind.Adjacent && IsSeed(link.First) && IsSeed(link.Second)
               select (
                   Compositions.Gc[OfSegment[link.First]],
                   Compositions.Gc[OfSegment[link.Second]],
                   Math.Log(profiles[link.First].Depth / profiles[link.Second].Depth)
               ),
        ]);

        bool IsSeed(int segment) =>
            profiles[segment].Length >= Segment.MinSeedLength
            && profiles[segment].Fragments >= Tuning.Bins.MinSeedFragments
            && profiles.HasReads(segment)
            && !IsRepeat[segment];
    }

    public SegmentSet Profiles { get; }

    /// <summary>By segment. A repeat is no seed.</summary>
    public bool[] IsRepeat { get; }

    public int Count => SegmentNumbers.Length;

    public int[] SegmentNumbers { get; }

    /// <summary>Each segment's number as a seed, or −1.</summary>
    public int[] OfSegment { get; }

    public Compositions Compositions { get; }

    public GcBias GcBias { get; }

    public Segment this[int seed] => Profiles[SegmentNumbers[seed]];

    public double LengthOf(IEnumerable<int> seeds) => seeds.Sum(seed => (double)this[seed].Length);
}
