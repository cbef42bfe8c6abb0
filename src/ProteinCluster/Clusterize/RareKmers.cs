using System.Runtime.InteropServices;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>
/// Each sequence's k-mers from the least filled bins of a hash, and the groups of sequences that share them.
/// Sequences go by their place in the level.
/// </summary>
internal sealed class RareKmers
{
    private const int DefaultPerSequence = 50;

    // k is the length at which chance fills this fraction of limit A.
    private const double ChanceFraction = 0.1;

    private readonly Region<int> sharers;
    private readonly Region<Group> groups;
    private readonly int[] counts;
    private readonly int limit;

    public RareKmers(Level level, ClusterizeOptions options, DisposalScope scope, RunContext run)
    {
        PerSequence = options.KmersPerSequence ?? DefaultPerSequence;
        limit = options.MaxSharing;
        Count = level.Sequences.Length;
        using var table = new ExternalSort<Line>(run.Memory.BufferBudget, run);
        Choose(level, table, run);
        sharers = scope.Allocate<int>((long)Count * PerSequence);
        groups = scope.Allocate<Group>((long)Count * PerSequence);
        counts = new int[Count];
        long start = 0;
        foreach (var lines in table.Items().RunsOfEqualKeys().Where(lines => lines.Count > 1))
        {
            var group = new Group(start, lines.Count);
            var members = sharers.Slice(start, lines.Count);
            for (var line = 0; line < lines.Count; line++)
            {
                var sequence = members[line] = lines[line].Sequence;
                groups[((long)sequence * PerSequence) + counts[sequence]++] = group;
            }

            members.Span.Sort();
            start += lines.Count;
        }

        run.ForEach(Count, sequence => GroupsOf(sequence).Sort());
    }

    public int Count { get; }

    public int PerSequence { get; }

    public static long BytesFor(long sequences, ClusterizeOptions options) =>
        sequences * (options.KmersPerSequence ?? DefaultPerSequence) * (sizeof(int) + sizeof(ulong));

    /// <summary>The paper's k for rare k-mers, in an alphabet of some effective size.</summary>
    public static int LengthFor(int sequences, int perSequence, int limit, double letters) =>
        (int)Math.Ceiling(Math.Log((double)perSequence * sequences / (ChanceFraction * limit / perSequence), letters));

    /// <summary>
    /// Counts the rare k-mers that sequences below <paramref name="end"/> share with one, from
    /// its smallest group up to limit A.
    /// </summary>
    public void Tally(int sequence, int end, SharedCounts shared)
    {
        shared.Clear();
        var left = limit;
        foreach (var group in GroupsOf(sequence))
        {
            var members = sharers.Slice(group.Start, group.Size).Span;
            var found = members.BinarySearch(end);
            members = members[..Math.Min(found >= 0 ? found : ~found, left)];
            shared.Add(members);
            left -= members.Length;
        }
    }

    private Span<Group> GroupsOf(int sequence) => groups.Slice((long)sequence * PerSequence, counts[sequence]).Span;

    private void Choose(Level level, ExternalSort<Line> table, RunContext run)
    {
        var database = level.Database;
        var hasStrands = level.Database.Residues.HasStrands;
        var alphabet = hasStrands ? Alphabet.Bases : AminoAcidAlphabets.Clusterize;
        var letters = alphabet.EffectiveSize(database.Sample());
        var meanLength = (double)database.TotalLength / database.Count;

        // In a small set the formula falls to where every sequence has every k-mer.
        var k = Math.Max(
            LengthFor(Count, PerSequence, limit, letters),
            (int)Math.Log(Math.Max(1, meanLength), letters) + 2
        );
        var coder = KmerCoder.Contiguous(alphabet, k, hasStrands);
        var bins = new long[(int)Math.Ceiling(Math.Max(Math.Pow(letters, coder.Span / 2.0), meanLength))];
        ForEachBatch(
            (batch, buffer) =>
            {
                var own = new long[bins.Length];
                foreach (var sequence in batch)
                {
                    foreach (var kmer in coder.Code(database[level.Sequences[sequence]], ref buffer))
                    {
                        own[BinOf(kmer)]++;
                    }
                }

                for (var bin = 0; bin < bins.Length; bin++)
                {
                    Interlocked.Add(ref bins[bin], own[bin]);
                }
            }
        );

        var ranks = new int[bins.Length];
        Enumerable
            .Range(0, bins.Length)
            .OrderBy(bin => bins[bin])
            .Index()
            .ToList()
            .ForEach(bin => ranks[bin.Item] = bin.Index);
        ForEachBatch(
            (batch, buffer) =>
            {
                var lines = new List<Line>();
                var ranked = new List<ulong>();
                foreach (var sequence in batch)
                {
                    ranked.Clear();
                    foreach (var kmer in coder.Code(database[level.Sequences[sequence]], ref buffer))
                    {
                        ranked.Add(((ulong)ranks[BinOf(kmer)] << Word.HalfSize) | (uint)SplitMix.Mix(kmer.Code));
                    }

                    ranked.Sort();
                    lines.AddRange(
                        ranked
                            .Where((key, i) => i == 0 || key != ranked[i - 1])
                            .Take(PerSequence)
                            .Select(key => new Line(key, sequence))
                    );
                }

                table.AddRange(CollectionsMarshal.AsSpan(lines));
            }
        );

        int BinOf(Kmer kmer) => (int)Math.BigMul(SplitMix.Mix(kmer.Code), (ulong)bins.Length, out _);

        void ForEachBatch(Action<IEnumerable<int>, Kmer[]> work) =>
            run.ForRanges(Count, RunContext.ItemsPerTask, (first, end) =>
                work(Enumerable.Range((int)first, (int)(end - first)), [])
            );
    }

    /// <summary>
    /// The sequences that share a k-mer, in one word that sorts smaller groups first.
    /// Limit A ends a tally long before the largest size.
    /// </summary>
    private readonly struct Group(long start, int size) : IComparable<Group>
    {
        private const int LargestSize = (1 << (63 - Limits.RowBits)) - 1;

        private readonly long packed = ((long)Math.Min(size, LargestSize) << Limits.RowBits) | start;

        public long Start => packed & Limits.RowMask;

        public int Size => (int)(packed >> Limits.RowBits);

        public int CompareTo(Group other) => packed.CompareTo(other.packed);
    }

    [StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
    private readonly record struct Line(ulong Key, int Sequence) : IKeyed;
}
