using System.Runtime.InteropServices;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// Steps 1 and 2 of Linclust. Each sequence gives its k-mers of lowest hash; the table is sorted; and each sequence of
/// a k-mer group is matched with the group's centres. The table may be built in chunks of k-mers, which changes nothing
/// but the memory.
/// </summary>
/// <param name="Database">All sequences.</param>
/// <param name="Sequences">Those that take part.</param>
/// <param name="Coder">Their k-mers.</param>
/// <param name="PerSequence">The k-mers to choose from a sequence of some length.</param>
/// <param name="ExtraCentres">
/// Beside a group's longest sequence, so many that are just longer than the member count as centres too.
/// </param>
/// <param name="Salt">Varies the hash.</param>
internal sealed record KmerTable(
    Database Database,
    int[] Sequences,
    KmerCoder Coder,
    Func<int, int> PerSequence,
    int ExtraCentres,
    ulong Salt
)
{
    private const int LineBytes = 16;
    private const int LinesPerTask = 1 << 12;
    private const long ResiduesPerTask = 1 << 19;

    // Each chunk reads every sequence again.
    // Beyond this size a larger chunk saves next to no time, so long as there are few.
    private const long UsefulChunkBytes = 250_000_000;
    private const int UsefulChunks = 10;

    /// <summary>
    /// Adds the matches of a part of the k-mers, in as many chunks as keep the table within one buffer budget.
    /// </summary>
    public void AddMatches(Part part, ExternalSort<KmerMatch> matches, RunContext run)
    {
        var bytes = Sequences.Sum(sequence => (long)PerSequence(Database.LengthOf(sequence))) * LineBytes / part.Count;
        var chunks =
            (int)(bytes / Math.Clamp(run.Memory.BufferBudget, 1, Math.Max(UsefulChunkBytes, bytes / UsefulChunks))) + 1;
        for (var chunk = 0; chunk < chunks; chunk++)
        {
            run.Report("matching k-mers", chunk, chunks);
            using var table = Lines(new Part(part.Number + (chunk * part.Count), chunks * part.Count), run);
            var lines = table.Items;
            RadixSort.Sort(lines, run);
            run.ForRanges(lines.Length, LinesPerTask, (first, end) => AddGroups(lines, first, end, matches));
        }
    }

    /// <summary>Adds the matches of the groups that start in a range of the table.</summary>
    private void AddGroups(Region<Line> lines, long first, long end, ExternalSort<KmerMatch> matches)
    {
        var (group, found) = (new List<Line>(), new List<KmerMatch>());
        for (long start = first == 0 ? 0 : RadixSort.EndOfGroup(lines, first - 1), next; start < end; start = next)
        {
            next = RadixSort.EndOfGroup(lines, start);
            if (next - start > 1)
            {
                // A copy, since the thread of the next range reads this group too.
                group.Clear();
                group.AddRange(lines.Slice(start, next - start).Span);
                AddGroup(CollectionsMarshal.AsSpan(group), found);
            }
        }

        matches.AddRange(CollectionsMarshal.AsSpan(found));
    }

    private void AddGroup(Span<Line> group, List<KmerMatch> matches)
    {
        group.Sort();
        for (var member = 1; member < group.Length; member++)
        {
            Add(group[member], group[0]);
            foreach (var centre in group[Math.Max(1, member - ExtraCentres)..member])
            {
                Add(group[member], centre);
            }
        }

        void Add(Line member, Line centre) =>
            matches.Add(
                KmerMatch.Of(
                    member.Sequence,
                    centre.Sequence,
                    member.IsReversed == centre.IsReversed
                        ? new Diagonal(centre.Position - member.Position, IsReversed: false)
                        : new Diagonal(centre.Position + member.Position + Coder.Span - 1, IsReversed: true)
                )
            );
    }

    private NativeList<Line> Lines(Part chunk, RunContext run)
    {
        var table = new NativeList<Line>();
        var residues = Sequences.Sum(sequence => (long)Database.LengthOf(sequence));
        var perTask = Math.Max(1, ResiduesPerTask * Sequences.Length / (residues + 1));
        run.ForRanges(Sequences.Length, Math.Min(RunContext.ItemsPerTask, perTask), (first, end) =>
        {
            var chooser = new KmerChooser(Coder, Salt);
            var lines = new List<Line>();
            foreach (var sequence in Sequences.AsSpan((int)first..(int)end))
            {
                foreach (var kmer in chooser.Choose(Database[sequence], PerSequence(Database.LengthOf(sequence))))
                {
                    if (chunk.Count == 1 || chunk.Takes(kmer.Code))
                    {
                        lines.Add(new Line(kmer.Code, sequence, (2 * kmer.Position) + (kmer.IsReversed ? 1 : 0)));
                    }
                }
            }

            lock (table)
            {
                table.AddRange(CollectionsMarshal.AsSpan(lines));
            }
        });
        return table;
    }

    /// <summary>A line of the table. The hash is one-to-one, so it stands for the k-mer.</summary>
    private readonly record struct Line(ulong Key, int Sequence, int Place) : IKeyed, IComparable<Line>
    {
        public int Position => Place >> 1;

        public bool IsReversed => (Place & 1) != 0;

        public int CompareTo(Line other) => Sequence - other.Sequence;
    }
}
