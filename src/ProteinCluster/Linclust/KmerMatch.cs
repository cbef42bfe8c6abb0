using System.Runtime.InteropServices;
using Bwtbin.Index.Grouping;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>A sequence, a centre that it shares k-mers with, a diagonal, and how many they are: 16 bytes.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct KmerMatch(ulong Key, int Offset, int Count) : IKeyed
{
    public const int MemberShift = 32;

    public int Member => (int)(Key >> MemberShift);

    public int Centre => (int)((uint)Key >> 1);

    public Diagonal Diagonal => new(Offset, (Key & 1) != 0);

    public static KmerMatch Of(int member, int centre, Diagonal diagonal) =>
        new(
            ((ulong)member << MemberShift) | ((ulong)centre << 1) | (diagonal.IsReversed ? 1UL : 0),
            diagonal.Offset,
            1
        );

    public static int StrongestFirst(KmerMatch one, KmerMatch other) =>
        one.Count != other.Count ? other.Count - one.Count : one.Key.CompareTo(other.Key);

    /// <summary>
    /// The matches in order, with one for each pair of sequences and strand. It has all their k-mers, and the diagonal
    /// that most of them lie on: a repeated k-mer gives a wrong one.
    /// </summary>
    public static IEnumerable<KmerMatch> Combine(ExternalSort<KmerMatch> matches) => matches.Reduce(KeepBestSupported);

    /// <summary>
    /// The matches in order, with one for each diagonal, so that those of several jobs can be combined.
    /// </summary>
    public static IEnumerable<KmerMatch> ByDiagonal(ExternalSort<KmerMatch> matches) => matches.Reduce(SumByDiagonal);

    /// <summary>Writes a pair's diagonals over its matches, in order, and returns how many there are.</summary>
    private static int SumByDiagonal(Span<KmerMatch> pair)
    {
        pair.Sort((one, other) => one.Offset.CompareTo(other.Offset));
        var last = 0;
        foreach (var match in pair[1..])
        {
            if (match.Offset == pair[last].Offset)
            {
                pair[last] = match with { Count = pair[last].Count + match.Count };
            }
            else
            {
                pair[++last] = match;
            }
        }

        return last + 1;
    }

    private static int KeepBestSupported(Span<KmerMatch> pair)
    {
        var diagonals = pair[..SumByDiagonal(pair)];
        var (best, total) = (diagonals[0], 0);
        foreach (var diagonal in diagonals)
        {
            best = diagonal.Count > best.Count ? diagonal : best;
            total += diagonal.Count;
        }

        pair[0] = best with { Count = total };
        return 1;
    }
}
