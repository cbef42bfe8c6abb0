using System.Runtime.InteropServices;
using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// A sequence, a centre that it shares k-mers with, their lowest diagonal, and how many they are: 16 bytes.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct KmerMatch(ulong Key, int Offset, int Count) : IKeyed
{
    public const int MemberShift = 32;

    public int Member => (int)(Key >> MemberShift);

    public int Centre => (int)((uint)Key >> 1);

    public Overlay Overlay => new(Offset, (Key & 1) != 0);

    public static KmerMatch Of(int member, int centre, Overlay overlay) =>
        new(((ulong)member << MemberShift) | ((ulong)centre << 1) | (overlay.IsReversed ? 1UL : 0), overlay.Offset, 1);

    /// <summary>The matches in order, with one for each pair of sequences and strand.</summary>
    public static IEnumerable<KmerMatch> Combine(ExternalSort<KmerMatch> matches)
    {
        var sum = default(KmerMatch);
        foreach (var match in matches.Items())
        {
            if (sum.Count > 0 && sum.Key != match.Key)
            {
                yield return sum;
                sum = default;
            }

            sum =
                sum.Count == 0
                    ? match
                    : new KmerMatch(sum.Key, Math.Min(sum.Offset, match.Offset), sum.Count + match.Count);
        }

        if (sum.Count > 0)
        {
            yield return sum;
        }
    }
}
