using Bwtbin.Index.Memory;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Reads;

/// <summary>Gathers everything about reads but their bases, and turns it into sections of an index.</summary>
internal sealed class ReadCollector : IDisposable
{
    private readonly BlockWriter headers = new();
    private readonly BlockWriter lengths = new();
    private readonly BlockWriter startsPair = new();
    private readonly BlockWriter gaps = new();
    private readonly List<(string Name, int FirstRead)> samples = [];
    private long bases;
    private long unknownBases;
    private int pairs;
    private int gapCount;
    private int shortest = int.MaxValue;
    private int longest;

    public int Count { get; private set; }

    public void StartSample(string name) => samples.Add((name, Count));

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
            throw new InvalidInputException($"one index holds at most {Limits.Reads:N0} reads and {Limits.Bases:N0} bases. Split the input.");
        }

        headers.WriteLine(header);
        lengths.Write(length);
        startsPair.Write(isFirstMate);
        pairs += isFirstMate ? 1 : 0;
        (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
    }

    /// <summary>Adds some reads of an index, in their order. A read whose mate is left out becomes unpaired.</summary>
    public void AddFrom(ReadIndex index, Func<int, bool> isWanted, Func<Sample, string> nameOf)
    {
        var catalog = index.Catalog;
        using var source = index.OpenHeaders();
        var (read, gap) = (0, 0);
        foreach (var sample in index.Summary.Samples)
        {
            StartSample(nameOf(sample));
            for (var end = read + sample.Reads; read < end; read++)
            {
                var header = source.ReadLine();
                var wanted = isWanted(read);
                for (; gap < catalog.Gaps.Length && catalog.Gaps[gap].Read == read; gap++)
                {
                    if (wanted)
                    {
                        AddGap(catalog.Gaps[gap].Offset, catalog.Gaps[gap].Length, catalog.Gaps[gap].Letter);
                    }
                }

                if (wanted)
                {
                    Add(header, catalog.Lengths[read], catalog.StartsPair[read] && isWanted(read + 1));
                }
            }
        }
    }

    /// <summary>Adds the sections, and returns a summary that lacks only the facts of the BWT.</summary>
    public IndexSummary Finish(SectionSet sections, Ownership owner)
    {
        sections.Add(SectionName.Headers, headers.Finish(owner));
        sections.Add(SectionName.Lengths, lengths.Finish(owner));
        sections.Add(SectionName.Pairs, startsPair.Finish(owner));
        sections.Add(SectionName.Gaps, gaps.Finish(owner));
        var ends = samples.Skip(1).Select(sample => sample.FirstRead).Append(Count);
        return new IndexSummary
        {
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
