using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using FsCheck;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Support;

/// <summary>
/// Awkward reads, a k, and a way to index them that must not matter. The first <see cref="Pairs"/> × 2 reads are mates.
/// </summary>
internal sealed record ReadCase(
    string[] Reads,
    int K,
    int Pairs = 0,
    IndexLayout Layout = IndexLayout.Fast,
    int Threads = 2,
    int LongestShort = IndexBuilder.LongestShortPiece
)
{
    private static readonly Gen<char> Base = Gen.Elements('A', 'C', 'G', 'T');

    public static Arbitrary<ReadCase> Any { get; } = Arb.From(Generate(), Shrink);

    /// <summary>The bytes for batches and lists. A few make every query work in passes, and on disk.</summary>
    public long Work { get; init; } = MemoryBudget.Endless;

    public RunContext Run =>
        new()
        {
            Threads = Threads,
            Memory = new MemoryBudget { Work = Work },
        };

    /// <summary>Enough reads of a random genome that threads share the work and nodes outgrow a word.</summary>
    public static ReadCase Large(int seed, int reads = 3000)
    {
        var random = new Random(seed);
        var genome = new string(random.GetItems<char>("ACGT", 12 * reads));
        return new ReadCase([.. Enumerable.Range(0, reads).Select(Draw)], K: 15, Pairs: reads / 4);

        string Draw(int read)
        {
            var letters = genome.ToCharArray(
                read % 30 == 0 ? random.Next(3) : random.Next(genome.Length - 70),
                random.Next(30, 70)
            );
            letters[random.Next(letters.Length)] = "ACGTN"[random.Next(5)];
            return random.Next(2) == 0 ? new string(letters) : Naive.ReverseComplement(new string(letters));
        }
    }

    public ReadIndex Build(Func<int, string>? nameOf = null) =>
        IndexBuilder.Build(loader => Load(loader, nameOf), Layout, Run, longestShort: LongestShort);

    public void Load(ReadLoader loader) => Load(loader, nameOf: null);

    public int MateOf(int read) => read < 2 * Pairs ? read ^ 1 : read;

    public override string ToString() =>
        $"k {K}, {Pairs} pairs, {Layout}, {Threads} threads, short up to {LongestShort}, {Work} bytes: "
        + $"[{string.Join(", ", Reads)}]";

    private void Load(ReadLoader loader, Func<int, string>? nameOf)
    {
        loader.StartSample("");
        foreach (var (read, letters) in Reads.Index())
        {
            loader.Add(
                Encoding.ASCII.GetBytes(nameOf?.Invoke(read) ?? $"r{read} comment"),
                Encoding.ASCII.GetBytes(letters),
                MateOf(read) > read
            );
        }
    }

    private static Gen<string> Text(Gen<char> letter, int shortest, int longest) =>
        Gen.Choose(shortest, longest)
            .SelectMany(length => letter.ArrayOf(length))
            .Select(letters => new string(letters));

    private static Gen<ReadCase> Generate() =>
        from genome in Text(Base, 60, 150)
        from count in Gen.Frequency((3, Gen.Choose(1, 12)), (1, Gen.Choose(13, 60)))
        from reads in ReadOf(genome).ArrayOf(count)
        from copies in Gen.Elements(0, 0, 1, 3, 70)
        from k in Gen.Frequency((2, Gen.Choose(1, 6)), (4, Gen.Choose(5, 16)), (1, Gen.Choose(17, 70)))
        from pairs in Gen.Choose(0, count / 2)
        from layout in Gen.Elements(IndexLayout.Fast, IndexLayout.Compact)
        from threads in Gen.Choose(1, 3)
        from longestShort in Gen.Elements(0, 12, 100, 100)
        from work in Gen.Elements(MemoryBudget.Endless, MemoryBudget.Endless, 2000, 20_000)
        select new ReadCase([.. reads, .. Enumerable.Repeat(reads[0], copies)], k, pairs, layout, threads, longestShort)
        {
            Work = work,
        };

    private static Gen<string> ReadOf(string genome)
    {
        var part =
            from length in Gen.Choose(1, 60)
            from start in Gen.Choose(0, genome.Length - length)
            select genome.Substring(start, length);
        var altered =
            from read in part
            from place in Gen.Choose(0, read.Length - 1)
            from letters in Gen.Elements("N", "NnN", "RY", "A", "c", "U")
            select read.Remove(place, 1).Insert(place, letters);
        var periodic =
            from unit in Text(Base, 1, 3)
            from times in Gen.Choose(1, 25)
            select string.Concat(Enumerable.Repeat(unit, times));
        var palindrome =
            from half in Text(Base, 1, 12)
            from flank in Text(Base, 0, 3)
            select flank + half + Naive.ReverseComplement(half);
        return Gen.Frequency(
            (4, part),
            (4, part.Select(Naive.ReverseComplement)),
            (3, altered),
            (1, periodic),
            (2, palindrome),
            (1, Text(Base, 0, 20)),
            (1, Gen.Elements("", "N"))
        );
    }

    private static IEnumerable<ReadCase> Shrink(ReadCase large) =>
        Enumerable
            .Range(0, large.Reads.Length > 1 ? large.Reads.Length : 0)
            .Select(gone =>
                large with
                {
                    Reads = [.. large.Reads.Where((_, read) => read != gone)],
                    Pairs = Math.Min(large.Pairs, (large.Reads.Length - 1) / 2),
                }
            );
}
