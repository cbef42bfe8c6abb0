using System.Numerics;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>A sequence that holds another letter for letter, and where.</summary>
internal readonly record struct Holder(int Sequence, Overlay Overlay);

/// <summary>
/// Finds the sequences that hold another letter for letter, which a few chosen k-mers may miss. Each is
/// known by a rolling hash of its first 2ⁿ residues, for the largest n that fits, so a scan needs few lengths.
/// </summary>
internal sealed class FragmentSearch
{
    private const ulong Base = SplitMix.Golden;
    private const int FilterShiftPerKey = 6;
    private const int MostHolders = 8;
    private const int MostFragmentsPerKey = 256;

    private readonly Database database;
    private readonly Dictionary<ulong, List<(int Sequence, bool IsReversed)>> byKey = [];
    private readonly List<Holder>?[] holders;
    private readonly int[] keyLengths;
    private readonly ulong[] filter;
    private readonly int filterShift;

    private FragmentSearch(Level level)
    {
        database = level.Database;
        holders = new List<Holder>?[database.Count];
        var sequences = level.Sequences.Where(sequence => database.LengthOf(sequence) > 0).Reverse().ToArray();
        keyLengths = [.. sequences.Select(KeyLength).Distinct()];
        filterShift = Word.Size - Math.Max(Word.Shift, BitOperations.Log2((uint)sequences.Length) + FilterShiftPerKey);
        filter = new ulong[1L << (Word.Size - filterShift - Word.Shift)];
        foreach (var sequence in sequences)
        {
            for (var strand = 0; strand < (database.Residues.HasStrands ? 2 : 1); strand++)
            {
                var key = Prefixes(database.Strand(sequence, strand == 1).AsSpan(0, KeyLength(sequence)))[^1] * Base;
                filter[key >> filterShift >> Word.Shift] |= 1UL << (int)(key >> filterShift);
                (byKey.TryGetValue(key, out var list) ? list : byKey[key] = []).Add((sequence, strand == 1));
            }
        }
    }

    /// <summary>
    /// For each sequence, the longest few that hold it, or null. All are null where fragments cannot join.
    /// </summary>
    public static List<Holder>?[] Holders(Level level, RunContext run)
    {
        if (!level.TakesFragments)
        {
            return new List<Holder>?[level.Database.Count];
        }

        var search = new FragmentSearch(level);
        run.ForEach(level.Sequences.Length, place => search.Scan(level.Sequences[place]));
        return search.holders;
    }

    private static ulong[] Prefixes(ReadOnlySpan<byte> codes)
    {
        var hashes = new ulong[codes.Length + 1];
        for (var i = 0; i < codes.Length; i++)
        {
            hashes[i + 1] = (hashes[i] * Base) + SplitMix.Mix(codes[i] + 1UL);
        }

        return hashes;
    }

    private int KeyLength(int sequence) => 1 << BitOperations.Log2((uint)database.LengthOf(sequence));

    private void Scan(int holder)
    {
        var hashes = Prefixes(database[holder]);
        var found = new HashSet<int>();
        foreach (var length in keyLengths)
        {
            var power = Enumerable
                .Range(0, BitOperations.Log2((uint)length))
                .Aggregate(Base, (value, _) => value * value);
            for (var start = 0; start + length < hashes.Length; start++)
            {
                var key = (hashes[start + length] - (hashes[start] * power)) * Base;
                if (
                    ((filter[key >> filterShift >> Word.Shift] >> (int)(key >> filterShift)) & 1) != 0
                    && byKey.TryGetValue(key, out var fragments)
                )
                {
                    Verify(holder, start, fragments, found);
                }
            }
        }
    }

    private void Verify(int holder, int start, List<(int Sequence, bool IsReversed)> shortestFirst, HashSet<int> found)
    {
        var room = Math.Min(database.LengthOf(holder) - 1, database.LengthOf(holder) - start);
        foreach (
            var (fragment, isReversed) in shortestFirst
                .Take(MostFragmentsPerKey)
                .TakeWhile(entry => database.LengthOf(entry.Sequence) <= room)
        )
        {
            if (
                !found.Contains(fragment)
                && database[holder]
                    [start..]
                    .StartsWith(isReversed ? database.Strand(fragment, isReversed) : database[fragment])
                && found.Add(fragment)
            )
            {
                lock (holders)
                {
                    holders[fragment] =
                    [
                        .. (holders[fragment] ?? [])
                            .Append(new Holder(holder, Overlay.Of(start, isReversed, database.LengthOf(fragment))))
                            .OrderBy(entry => entry.Sequence)
                            .Take(MostHolders),
                    ];
                }
            }
        }
    }
}
