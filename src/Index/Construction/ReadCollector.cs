using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>Gathers everything about reads but their bases, and turns it into sections of an index.</summary>
internal sealed class ReadCollector(MemoryBudget budget) : IDisposable
{
    // Past these fractions of the work area, the names and each other section move to disk.
    private const int WorkPerHeaders = 16;
    private const int WorkPerSection = 64;

    private readonly BlockWriter headers = new(budget.Work / WorkPerHeaders, budget.TempFolder);
    private readonly BlockWriter lengths = new(budget.Work / WorkPerSection, budget.TempFolder);
    private readonly BlockWriter startsPair = new(budget.Work / WorkPerSection, budget.TempFolder);
    private readonly BlockWriter gaps = new(budget.Work / WorkPerSection, budget.TempFolder);
    private readonly List<(string Name, int FirstRead)> samples = [];
    private long bases;
    private long unknownBases;
    private int pairs;
    private int gapCount;
    private int shortest = int.MaxValue;
    private int longest;

    public int Count { get; private set; }

    /// <summary>With <paramref name="mayContinue"/>, the current sample goes on if it has this name.</summary>
    public void StartSample(string name, bool mayContinue = false)
    {
        if (!mayContinue || samples.Count == 0 || samples[^1].Name != name)
        {
            samples.Add((name, Count));
        }
    }

    /// <summary>Notes a gap in the read that is added next.</summary>
    public void AddGap(int offset, int length, int letter)
    {
        gaps.Write(new Gap(Count, offset, length, letter));
        unknownBases += length;
        gapCount++;
    }

    public void Add(ReadOnlySpan<byte> header, int length, bool isFirstMate)
    {
        bases += length;
        if (++Count > Limits.Reads || bases > Limits.Bases)
        {
            throw new InvalidInputException(
                $"one index holds at most {Limits.Reads:N0} reads and {Limits.Bases:N0} bases. Split the input."
            );
        }

        headers.WriteLine(header);
        lengths.Write(length);
        startsPair.Write(isFirstMate);
        pairs += isFirstMate ? 1 : 0;
        shortest = Math.Min(shortest, length);
        longest = Math.Max(longest, length);
    }

    /// <summary>Adds some reads of an index, in their order. A read whose mate is left out becomes unpaired.</summary>
    public void AddFrom(ReadIndex index, Func<int, bool> isWanted, Action<Sample> startSample)
    {
        using var oldHeaders = index.OpenHeaders();
        using var oldLengths = index.OpenBlocks(SectionName.Lengths);
        using var oldPairs = index.OpenBlocks(SectionName.Pairs);
        using var oldGaps = index.OpenBlocks(SectionName.Gaps);
        var read = 0;
        var gapsLeft = index.Summary.Gaps;
        var gap = NextGap();
        foreach (var sample in index.Summary.Samples)
        {
            startSample(sample);
            for (var end = read + sample.Reads; read < end; read++)
            {
                var header = oldHeaders.ReadLine();
                var length = oldLengths.Read<int>();
                var isFirstMate = oldPairs.Read<bool>();
                var wanted = isWanted(read);
                for (; gap?.Read == read; gap = NextGap())
                {
                    if (wanted)
                    {
                        AddGap(gap.Value.Offset, gap.Value.Length, gap.Value.Letter);
                    }
                }

                if (wanted)
                {
                    Add(header, length, isFirstMate && isWanted(read + 1));
                }
            }
        }

        Gap? NextGap() => gapsLeft-- > 0 ? oldGaps.Read<Gap>() : null;
    }

    public void Store(SectionSet sections, DisposalScope scope)
    {
        sections.Add(SectionName.Headers, headers.Finish(scope));
        sections.Add(SectionName.Lengths, lengths.Finish(scope));
        sections.Add(SectionName.Pairs, startsPair.Finish(scope));
        sections.Add(SectionName.Gaps, gaps.Finish(scope));
    }

    /// <summary>The facts so far. Until there is a BWT, every base counts as an A.</summary>
    public IndexSummary Summary(long pieces)
    {
        var ends = samples.Skip(1).Select(sample => sample.FirstRead).Append(Count);
        return new IndexSummary
        {
            Symbols = new SymbolTotals([2 * (bases - unknownBases), 0, 0, 0, 2 * pieces]),
            Reads = Count,
            Pairs = pairs,
            Gaps = gapCount,
            Bases = bases,
            UnknownBases = unknownBases,
            ShortestRead = Math.Min(shortest, longest),
            LongestRead = longest,
            Samples = [.. samples.Zip(ends, (sample, end) => new Sample(sample.Name, end - sample.FirstRead))],
        };
    }

    public void Dispose()
    {
        headers.Dispose();
        lengths.Dispose();
        startsPair.Dispose();
        gaps.Dispose();
    }
}
