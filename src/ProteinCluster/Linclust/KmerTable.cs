using System.Runtime.InteropServices;
using Bwtbin.Index;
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

    // Each chunk reads every sequence again.
    // Beyond this size a larger chunk saves next to no time, so long as there are few.
    private const long UsefulChunkBytes = 120_000_000;
    private const int UsefulChunks = 10;

    /// <summary>
    /// Adds the matches of a part of the k-mers, in as many chunks as keep the table within one room.
    /// </summary>
    public void AddMatches(Part part, ExternalSort<KmerMatch> matches, RunContext run)
    {
        var bytes = Sequences.Sum(sequence => (long)PerSequence(Database.LengthOf(sequence))) * LineBytes / part.Count;
        var chunks =
            (int)(bytes / Math.Clamp(run.Memory.Room, 1, Math.Max(UsefulChunkBytes, bytes / UsefulChunks))) + 1;
        for (var chunk = 0; chunk < chunks; chunk++)
        {
            run.Report("matching k-mers", chunk, chunks);
            using var table = Lines(new Part(part.Number + (chunk * part.Count), chunks * part.Count), run);
            var lines = table.Items;
            RadixSort.Sort(lines, run);
            for (long start = 0, end; start < lines.Length; start = end)
            {
                end = RadixSort.EndOfGroup(lines, start);
                if (end - start > 1)
                {
                    AddGroup(lines.Slice(start, end - start).Span, matches);
                }
            }
        }
    }

    private void AddGroup(Span<Line> group, ExternalSort<KmerMatch> matches)
    {
        group.Sort((one, other) => one.Sequence.CompareTo(other.Sequence));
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
                        ? new Overlay(centre.Position - member.Position, IsReversed: false)
                        : new Overlay(centre.Position + member.Position + Coder.Span - 1, IsReversed: true)
                )
            );
    }

    private NativeList<Line> Lines(Part chunk, RunContext run)
    {
        var table = new NativeList<Line>();
        run.ForRanges(Sequences.Length, RunContext.ItemsPerTask, (first, end) =>
        {
            var buffer = Array.Empty<Kmer>();
            var candidates = new List<ulong>();
            var chosen = new List<Line>();
            var lines = new List<Line>();
            foreach (var sequence in Sequences.AsSpan((int)first..(int)end))
            {
                Choose(sequence, Coder.Code(Database[sequence], ref buffer), candidates, chosen);
                lines.AddRange(chunk == Part.Whole ? chosen : chosen.FindAll(line => chunk.Takes(line.Key)));
            }

            lock (table)
            {
                table.AddRange(CollectionsMarshal.AsSpan(lines));
            }
        });
        return table;
    }

    /// <summary>
    /// The distinct k-mers of lowest hash, each at its first position.
    /// A first try keeps only a few more than are wanted.
    /// </summary>
    private void Choose(int sequence, ReadOnlySpan<Kmer> kmers, List<ulong> candidates, List<Line> chosen)
    {
        const double Spare = 1.4;
        var wanted = PerSequence(Database.LengthOf(sequence));
        for (
            var limit = ulong.CreateSaturating(Spare * wanted / Math.Max(1, kmers.Length) * ulong.MaxValue);
            ;
            limit += Math.Min(limit, ulong.MaxValue - limit)
        )
        {
            // Plain numbers sort fastest: each is the top of a hash, above its k-mer's place.
            CollectionsMarshal.SetCount(candidates, kmers.Length);
            var order = CollectionsMarshal.AsSpan(candidates);
            var count = 0;
            for (var i = 0; i < kmers.Length; i++)
            {
                var hash = SplitMix.Mix(kmers[i].Code + Salt);
                order[count] = (hash & ~(ulong)uint.MaxValue) | (uint)i;
                count += hash <= limit ? 1 : 0;
            }

            order[..count].Sort();
            chosen.Clear();
            for (var i = 0; i < count && chosen.Count < wanted; i++)
            {
                if (i == 0 || (order[i] ^ order[i - 1]) > uint.MaxValue)
                {
                    var kmer = kmers[(int)order[i]];
                    chosen.Add(
                        new Line(
                            SplitMix.Mix(kmer.Code + Salt),
                            sequence,
                            (2 * kmer.Position) + (kmer.IsReversed ? 1 : 0)
                        )
                    );
                }
            }

            if (chosen.Count == wanted || limit == ulong.MaxValue)
            {
                return;
            }
        }
    }

    /// <summary>A line of the table. The hash is one-to-one, so it stands for the k-mer.</summary>
    private readonly record struct Line(ulong Key, int Sequence, int Place) : IKeyed
    {
        public int Position => Place >> 1;

        public bool IsReversed => (Place & 1) != 0;
    }
}
