using System.Runtime.InteropServices;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>A sequence, a centre that it shares k-mers with, their lowest diagonal, and how many they are: 16 bytes.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct KmerMatch(ulong Key, int Offset, int Count) : IKeyed
{
    public int Member => (int)(Key >> 32);

    public int Centre => (int)((uint)Key >> 1);

    public Overlay Overlay => new(Offset, (Key & 1) != 0);

    public static KmerMatch Of(int member, int centre, Overlay overlay) => new(((ulong)member << 32) | ((ulong)centre << 1) | (overlay.IsReversed ? 1UL : 0), overlay.Offset, 1);
}

/// <summary>
/// Steps 1 and 2 of Linclust. Each sequence gives its k-mers of lowest hash; the table is sorted; and each sequence of a k-mer group
/// is matched with the group's centres. The table may be built in chunks of k-mers, which changes nothing but the memory.
/// </summary>
/// <param name="Database">All sequences.</param>
/// <param name="Sequences">Those that take part.</param>
/// <param name="Coder">Their k-mers.</param>
/// <param name="PerSequence">The k-mers to choose from a sequence of some length.</param>
/// <param name="ExtraCentres">Beside a group's longest sequence, so many that are just longer than the member count as centres too.</param>
/// <param name="Salt">Varies the hash.</param>
internal sealed record KmerTable(Database Database, int[] Sequences, KmerCoder Coder, Func<int, int> PerSequence, int ExtraCentres, ulong Salt)
{
    private const int LineBytes = 16;

    /// <summary>The chunks that keep the table and its matches within some bytes.</summary>
    public int ChunksFor(long bytes) => (int)((Sequences.Sum(sequence => (long)PerSequence(Database.LengthOf(sequence))) * LineBytes * 2 / bytes) + 1);

    /// <summary>Sorts matches, and leaves one for each pair of sequences and strand.</summary>
    public static void Combine(NativeList<KmerMatch> list, RunContext run)
    {
        var matches = list.Items;
        RadixSort.Sort(matches, run);
        list.Count = 0;
        for (long i = 0; i < matches.Length; i++)
        {
            if (list.Count > 0 && matches[list.Count - 1] is var last && last.Key == matches[i].Key)
            {
                matches[list.Count - 1] = new KmerMatch(last.Key, Math.Min(last.Offset, matches[i].Offset), last.Count + matches[i].Count);
            }
            else
            {
                matches[list.Count++] = matches[i];
            }
        }
    }

    /// <summary>All matches, combined, from as many chunks as keep the table within some bytes.</summary>
    public NativeList<KmerMatch> Matches(long bytes, RunContext run)
    {
        var chunks = ChunksFor(bytes);
        var matches = Matches(0, chunks, run);
        for (var chunk = 1; chunk < chunks; chunk++)
        {
            run.Report("matching k-mers", chunk, chunks);
            using var found = Matches(chunk, chunks, run);
            matches.AddRange(found.Items);
            Combine(matches, run);
        }

        return matches;
    }

    /// <summary>The matches of one chunk, combined.</summary>
    public NativeList<KmerMatch> Matches(int chunk, int chunks, RunContext run)
    {
        using var table = Lines(chunk, chunks, run);
        var lines = table.Items;
        RadixSort.Sort(lines, run);
        var matches = new NativeList<KmerMatch>();
        matches.Reserve(lines.Length * (1 + ExtraCentres));
        for (long start = 0, end; start < lines.Length; start = end)
        {
            end = RadixSort.EndOfGroup(lines, start);
            if (end - start > 1)
            {
                AddGroup(lines.Slice(start, end - start).Span, matches);
            }
        }

        Combine(matches, run);
        return matches;
    }

    private void AddGroup(Span<Line> group, NativeList<KmerMatch> matches)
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

        void Add(Line member, Line centre) => matches.Add(KmerMatch.Of(member.Sequence, centre.Sequence, member.IsReversed == centre.IsReversed
            ? new Overlay(centre.Position - member.Position, IsReversed: false)
            : new Overlay(centre.Position + member.Position + Coder.Span - 1, IsReversed: true)));
    }

    private NativeList<Line> Lines(int chunk, int chunks, RunContext run)
    {
        var table = new NativeList<Line>();
        table.Reserve(Sequences.Sum(sequence => (long)PerSequence(Database.LengthOf(sequence))));
        run.ForRanges(Sequences.Length, RunContext.ItemsPerTask, (first, end) =>
        {
            var (buffer, candidates, chosen, lines) = (Array.Empty<Kmer>(), new List<ulong>(), new List<Line>(), new List<Line>());
            foreach (var sequence in Sequences.AsSpan((int)first..(int)end))
            {
                Choose(sequence, Coder.Code(Database[sequence], ref buffer), candidates, chosen);
                lines.AddRange(chunks == 1 ? chosen : chosen.FindAll(line => line.Key % (uint)chunks == (uint)chunk));
            }

            lock (table)
            {
                table.AddRange(CollectionsMarshal.AsSpan(lines));
            }
        });
        return table;
    }

    /// <summary>The distinct k-mers of lowest hash, each at its first position. A first try keeps only a few more than are wanted.</summary>
    private void Choose(int sequence, ReadOnlySpan<Kmer> kmers, List<ulong> candidates, List<Line> chosen)
    {
        const double Spare = 1.4;
        var wanted = PerSequence(Database.LengthOf(sequence));
        for (var limit = ulong.CreateSaturating(Spare * wanted / Math.Max(1, kmers.Length) * ulong.MaxValue); ; limit += Math.Min(limit, ulong.MaxValue - limit))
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
                    chosen.Add(new Line(SplitMix.Mix(kmer.Code + Salt), sequence, (2 * kmer.Position) + (kmer.IsReversed ? 1 : 0)));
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
