using System.Numerics;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>A sequence that holds another letter for letter, and where.</summary>
internal readonly record struct Holder(int Sequence, Diagonal Diagonal);

/// <summary>
/// Finds the sequences that hold another letter for letter, which a few chosen k-mers may miss. Each is known by a
/// rolling hash of its first 2ⁿ residues, for the largest n that fits (Karp and Rabin 1987). A scan needs few lengths,
/// and tries the longer ones only where some sequence could start.
/// </summary>
internal sealed class FragmentSearch
{
    private const ulong Base = SplitMix.Golden;
    private const int StartLength = 32;
    private const int FilterShiftPerKey = 6;
    private const int MaxHolders = 8;
    private const int MaxFragmentsPerKey = 256;

    private readonly Database database;
    private readonly Dictionary<ulong, List<(int Sequence, bool IsReversed)>> byKey = [];
    private readonly List<Holder>?[] holders;
    private readonly (int Length, ulong Power)[] keyLengths;

    // A bit for each key, and for the first residues of each longer one.
    private readonly ulong[] filter;
    private readonly int filterShift;

    private FragmentSearch(Level level, RunContext run)
    {
        database = level.Database;
        holders = new List<Holder>?[database.Count];
        var sequences = level
            .Sequences.Where(sequence => database.LengthOf(sequence) > 0)
            .Reverse()
            .OrderBy(database.LengthOf)
            .ToArray();
        keyLengths =
        [
            .. sequences
                .Select(KeyLength)
                .Append(StartLength)
                .Distinct()
                .Order()
                .Select(length => (length, PowerFor(length))),
        ];
        filterShift =
            Word.Size - Math.Max(Word.Shift, BitOperations.Log2((uint)sequences.Length) + FilterShiftPerKey + 2);
        filter = new ulong[1L << (Word.Size - filterShift - Word.Shift)];
        var strands = database.Residues.HasStrands ? 2 : 1;
        var keys = new ulong[sequences.Length * strands];
        run.ForEach(keys.Length, i =>
        {
            var key = database
                .Strand(sequences[i / strands], i % strands == 1)
                .AsSpan(0, KeyLength(sequences[i / strands]));
            Admit(keys[i] = KeyOf(key));
            Admit(KeyOf(key[..Math.Min(key.Length, StartLength)]));
        });
        foreach (var (i, key) in keys.Index())
        {
            (byKey.TryGetValue(key, out var list) ? list : byKey[key] = []).Add(
                (sequences[i / strands], i % strands == 1)
            );
        }
    }

    /// <summary>
    /// For each sequence, the first few before it that hold it, or null. All are null where fragments cannot join.
    /// </summary>
    public static List<Holder>?[] Holders(Level level, RunContext run)
    {
        if (!level.TakesFragments)
        {
            return new List<Holder>?[level.Database.Count];
        }

        var search = new FragmentSearch(level, run);
        var buffers = new ulong[run.Threads][];
        run.For(level.Sequences.Length, (worker, place) => search.Scan(level.Sequences[place], ref buffers[worker]));
        return search.holders;
    }

    private static ulong Extend(ulong hash, byte residue) => (hash * Base) + residue + 1;

    private static ulong KeyOf(ReadOnlySpan<byte> residues)
    {
        ulong hash = 0;
        foreach (var residue in residues)
        {
            hash = Extend(hash, residue);
        }

        return hash * Base;
    }

    private static ulong PowerFor(int length) =>
        Enumerable.Range(0, BitOperations.Log2((uint)length)).Aggregate(Base, (value, _) => value * value);

    private int KeyLength(int sequence) => 1 << BitOperations.Log2((uint)database.LengthOf(sequence));

    private void Admit(ulong key) =>
        Interlocked.Or(ref filter[key >> filterShift >> Word.Shift], 1UL << (int)(key >> filterShift));

    private bool Admits(ulong key) =>
        ((filter[key >> filterShift >> Word.Shift] >> (int)(key >> filterShift)) & 1) != 0;

    private void Scan(int holder, ref ulong[] buffer)
    {
        var residues = database[holder];
        buffer = buffer?.Length > residues.Length ? buffer : new ulong[residues.Length + 1];
        var prefixes = buffer.AsSpan(0, residues.Length + 1);
        ulong hash = 0;
        for (var i = 0; i < residues.Length; i++)
        {
            prefixes[i + 1] = hash = Extend(hash, residues[i]);
        }

        var found = new HashSet<int>();
        for (var size = 0; size < keyLengths.Length && keyLengths[size].Length <= StartLength; size++)
        {
            var (length, power) = keyLengths[size];
            var tried = length < StartLength ? keyLengths.AsSpan(size, 1) : keyLengths.AsSpan(size);
            for (var start = 0; start + length < prefixes.Length; start++)
            {
                if (Admits((prefixes[start + length] - (prefixes[start] * power)) * Base))
                {
                    LookUp(holder, prefixes, start, tried, found);
                }
            }
        }
    }

    private void LookUp(
        int holder,
        ReadOnlySpan<ulong> prefixes,
        int start,
        ReadOnlySpan<(int Length, ulong Power)> lengths,
        HashSet<int> found
    )
    {
        for (var i = 0; i < lengths.Length && start + lengths[i].Length < prefixes.Length; i++)
        {
            var key = (prefixes[start + lengths[i].Length] - (prefixes[start] * lengths[i].Power)) * Base;
            if (Admits(key) && byKey.TryGetValue(key, out var fragments))
            {
                Verify(holder, start, fragments, found);
            }
        }
    }

    private void Verify(int holder, int start, List<(int Sequence, bool IsReversed)> shortestFirst, HashSet<int> found)
    {
        var space = Math.Min(database.LengthOf(holder) - 1, database.LengthOf(holder) - start);
        foreach (
            var (fragment, isReversed) in shortestFirst
                .Take(MaxFragmentsPerKey)
                .TakeWhile(entry => database.LengthOf(entry.Sequence) <= space)
        )
        {
            if (
                fragment > holder
                && !found.Contains(fragment)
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
                            .Append(new Holder(holder, Diagonal.Of(start, isReversed, database.LengthOf(fragment))))
                            .OrderBy(entry => entry.Sequence)
                            .Take(MaxHolders),
                    ];
                }
            }
        }
    }
}
