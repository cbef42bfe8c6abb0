using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Index.Construction;

/// <summary>Gathers everything about reads but their bases, and turns it into sections of an index.</summary>
internal sealed class ReadCollector(MemoryBudget budget) : IDisposable
{
    // Past these fractions of the work area, the names or qualities and each other section move to disk.
    private const int WorkPerHeaders = 16;
    private const int WorkPerSection = 64;

    private readonly BlockWriter headers = new(budget.Work / WorkPerHeaders, budget.TempFolder);
    private readonly BlockWriter lengths = new(budget.Work / WorkPerSection, budget.TempFolder);
    private readonly BlockWriter startsPair = new(budget.Work / WorkPerSection, budget.TempFolder);
    private readonly BlockWriter gaps = new(budget.Work / WorkPerSection, budget.TempFolder);
    private readonly BlockWriter sampleOfReads = new(budget.Work / WorkPerSection, budget.TempFolder);
    private readonly BlockWriter qualities = new(budget.Work / WorkPerHeaders, budget.TempFolder);
    private readonly List<string> samples = [];
    private readonly List<int> readsOfSamples = [];
    private readonly Dictionary<string, int> sampleNumbers = [];
    private byte[] levels = [];
    private bool hasQualities;
    private int lastSample;
    private bool areSamplesMixed;
    private long bases;
    private long unknownBases;
    private int pairs;
    private int gapCount;
    private int shortest = int.MaxValue;
    private int longest;

    public int Count { get; private set; }

    /// <summary>The number of the sample that the next reads are of.</summary>
    public int Sample { get; set; }

    /// <summary>
    /// The number of a new sample; or with <paramref name="mayExist"/>, of the first that has this name.
    /// </summary>
    public int AddSample(string name, bool mayExist)
    {
        if (sampleNumbers.TryAdd(name, samples.Count) || !mayExist)
        {
            samples.Add(name);
            readsOfSamples.Add(0);
            return samples.Count - 1;
        }

        return sampleNumbers[name];
    }

    /// <summary>Does nothing if there is no such sample.</summary>
    public void RenameSample(string old, string name)
    {
        if (sampleNumbers.TryGetValue(old, out var sample))
        {
            samples[sample] = name;
        }
    }

    /// <summary>Notes a gap in the read that is added next.</summary>
    public void AddGap(int offset, int length, int letter)
    {
        gaps.Write(new Gap(Count, offset, length, letter));
        unknownBases += length;
        gapCount++;
    }

    /// <summary>Notes a piece of the read that is added next, with its qualities or with none.</summary>
    public void AddPiece(int length, ReadOnlySpan<byte> letters)
    {
        var size = PackedPieces.BytesOf(length);
        levels = levels.Length < size ? new byte[2L * size] : levels;
        levels.AsSpan(0, size).Clear();
        Qualities.Pack(letters, levels);
        AddLevels(levels.AsSpan(0, size));
    }

    public void Add(ReadOnlySpan<byte> header, int length, bool isFirstMate)
    {
        bases += length;
        if (++Count > Limits.Reads || bases > Limits.Bases)
        {
            throw new InvalidInputException(
                $"one index holds at most {Limits.Reads:N0} reads and {Limits.Bases:N0} bases. {Limits.WayRound}"
            );
        }

        headers.WriteLine(header);
        lengths.Write(length);
        startsPair.Write(isFirstMate);
        sampleOfReads.Write(Sample);
        readsOfSamples[Sample]++;
        (areSamplesMixed, lastSample) = (areSamplesMixed || Sample < lastSample, Sample);
        pairs += isFirstMate ? 1 : 0;
        shortest = Math.Min(shortest, length);
        longest = Math.Max(longest, length);
    }

    /// <summary>Adds some reads of an index, in their order. A read whose mate is left out becomes unpaired.</summary>
    public void AddFrom(ReadIndex index, Func<int, bool> isWanted, Func<Sample, int> addSample)
    {
        using var oldHeaders = index.OpenHeaders();
        using var oldLengths = index.OpenBlocks(SectionName.Lengths);
        using var oldPairs = index.OpenBlocks(SectionName.Pairs);
        using var oldGaps = index.OpenBlocks(SectionName.Gaps);
        using var oldQualities = index.Summary.HasQualities ? index.OpenBlocks(SectionName.Qualities) : null;
        int[] numbers = [.. index.Summary.Samples.Select(addSample)];
        var gapsLeft = index.Summary.Gaps;
        var gap = NextGap();
        for (var read = 0; read < index.Summary.Reads; read++)
        {
            var header = oldHeaders.ReadLine();
            var length = oldLengths.Read<int>();
            var isFirstMate = oldPairs.Read<bool>();
            var (wanted, start) = (isWanted(read), 0);
            for (; gap?.Read == read; gap = NextGap())
            {
                CopyPiece(gap.Value.Offset - start, wanted);
                start = gap.Value.Offset + gap.Value.Length;
                if (wanted)
                {
                    AddGap(gap.Value.Offset, gap.Value.Length, gap.Value.Letter);
                }
            }

            CopyPiece(length - start, wanted);
            if (wanted)
            {
                Sample = numbers[index.Summary.SampleOf(read)];
                Add(header, length, isFirstMate && isWanted(read + 1));
            }
        }

        Gap? NextGap() => gapsLeft-- > 0 ? oldGaps.Read<Gap>() : null;

        void CopyPiece(int length, bool wanted)
        {
            var old = oldQualities is null || length == 0 ? [] : oldQualities.ReadBytes(PackedPieces.BytesOf(length));
            if (wanted && !old.IsEmpty)
            {
                AddLevels(old);
            }
            else if (wanted && length > 0)
            {
                AddPiece(length, letters: []);
            }
        }
    }

    public void Store(SectionSet sections, DisposalScope scope)
    {
        sections.Add(SectionName.Headers, headers.Finish(scope));
        sections.Add(SectionName.Lengths, lengths.Finish(scope));
        sections.Add(SectionName.Pairs, startsPair.Finish(scope));
        sections.Add(SectionName.Gaps, gaps.Finish(scope));
        sections.Kind = areSamplesMixed ? FileKind.Index : FileKind.PlainIndex;
        if (areSamplesMixed)
        {
            sections.Add(SectionName.Samples, sampleOfReads.Finish(scope));
        }

        if (hasQualities)
        {
            sections.Add(SectionName.Qualities, qualities.Finish(scope));
        }
    }

    /// <summary>The facts so far. Until there is a BWT, every base counts as an A.</summary>
    public IndexSummary Summary(long pieces)
    {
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
            HasQualities = hasQualities,
            Samples = [.. samples.Zip(readsOfSamples, (name, reads) => new Sample(name, reads))],
        };
    }

    public void Dispose()
    {
        headers.Dispose();
        lengths.Dispose();
        startsPair.Dispose();
        gaps.Dispose();
        sampleOfReads.Dispose();
        qualities.Dispose();
    }

    private void AddLevels(ReadOnlySpan<byte> packed)
    {
        hasQualities = hasQualities || packed.ContainsAnyExcept((byte)0);
        qualities.WriteBytes(packed);
    }
}
