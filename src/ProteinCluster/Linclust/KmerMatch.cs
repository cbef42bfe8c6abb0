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
    public static IEnumerable<KmerMatch> Combine(ExternalSort<KmerMatch> matches)
    {
        var diagonals = new List<KmerMatch>();
        foreach (var batch in matches.Batches())
        {
            for (long i = 0; i < batch.Length; i++)
            {
                if (diagonals.Count > 0 && diagonals[0].Key != batch[i].Key)
                {
                    yield return BestSupported(diagonals);
                    diagonals.Clear();
                }

                Tally(diagonals, batch[i]);
            }
        }

        if (diagonals.Count > 0)
        {
            yield return BestSupported(diagonals);
        }
    }

    /// <summary>
    /// The matches in order, with one for each diagonal, so that those of several jobs can be combined.
    /// </summary>
    public static IEnumerable<KmerMatch> ByDiagonal(ExternalSort<KmerMatch> matches) =>
        matches
            .Items()
            .RunsBy(match => match.Key)
            .SelectMany(pair => pair.GroupBy(match => match.Offset).OrderBy(diagonal => diagonal.Key))
            .Select(diagonal => diagonal.First() with { Count = diagonal.Sum(match => match.Count) });

    /// <summary>Adds a match to a pair's diagonals, which are in order.</summary>
    private static void Tally(List<KmerMatch> diagonals, KmerMatch match)
    {
        var own = CollectionsMarshal.AsSpan(diagonals);
        var place = own.BinarySearch(new OnDiagonal(match.Offset));
        if (place >= 0)
        {
            own[place] = match with { Count = own[place].Count + match.Count };
        }
        else
        {
            diagonals.Insert(~place, match);
        }
    }

    private static KmerMatch BestSupported(List<KmerMatch> diagonals)
    {
        var (best, total) = (diagonals[0], 0);
        foreach (var diagonal in CollectionsMarshal.AsSpan(diagonals))
        {
            best = diagonal.Count > best.Count ? diagonal : best;
            total += diagonal.Count;
        }

        return best with
        {
            Count = total,
        };
    }

    private readonly struct OnDiagonal(int offset) : IComparable<KmerMatch>
    {
        public int CompareTo(KmerMatch other) => offset.CompareTo(other.Offset);
    }
}
