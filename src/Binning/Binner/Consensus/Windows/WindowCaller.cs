using System.Runtime.InteropServices;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// Takes the consensus of aligned long reads. It cuts the text into short windows at the places where most reads agree
/// with it, and gives each window the sequence that best explains what the reads have there. Each thread needs its own.
/// </summary>
internal sealed class WindowCaller
{
    private const int MinWindow = 12;
    private const int Choices = 16;

    // So many readings that agree need no model of their errors.
    private const int MinAgreeing = 4;

    // A difference this near a window's end may belong to either side.
    private const int Reach = 2;

    private readonly BandAligner aligner = new();
    private readonly List<Edit> edits = [];
    private readonly TemplateSearch search = new();
    private readonly List<Reading> readings = [];

    /// <summary>The consensus of some bases of a text, and the share of its windows that have changed.</summary>
    public (byte[] Letters, double Changed) Call(byte[] text, Interval core, List<AlignedRead> reads)
    {
        var rates = ErrorRates.Of(reads, text);
        var cursors = reads.ConvertAll(read => new Cursor(read));
        var (letters, spans) = (new List<byte>(core.Length), reads.ConvertAll(read => read.Block.OnContig));
        var (windows, changed) = (0, 0);
        foreach (var window in WindowsOf(text, core, reads))
        {
            readings.Clear();
            for (var i = 0; i < reads.Count; i++)
            {
                if (spans[i].Holds(window))
                {
                    var (start, end) = (cursors[i].OffsetAt(window.Start), cursors[i].OffsetAt(window.End));
                    readings.Add(new Reading(reads[i].Letters.AsMemory(start..end), rates[i]));
                }
            }

            var before = letters.Count;
            var draft = text.AsSpan(window.Start..window.End);
            AddConsensus(draft, letters);
            changed += draft.SequenceEqual(CollectionsMarshal.AsSpan(letters)[before..]) ? 0 : 1;
            windows++;
        }

        return ([.. letters], (double)changed / Math.Max(1, windows));
    }

    private static IEnumerable<Interval> WindowsOf(byte[] text, Interval core, List<AlignedRead> reads)
    {
        var (depths, disturbed) = Tally(text.Length, reads);
        for (int start = core.Start, from = start + MinWindow; start < core.End; from += Choices)
        {
            var end = core.End;
            for (var place = from; place < Math.Min(from + Choices, core.End - MinWindow); place++)
            {
                end = end == core.End || CostAt(place) < CostAt(end) ? place : end;
            }

            if (end == core.End || disturbed[end] <= Tuning.Consensus.MaxDisturbed * depths[end])
            {
                yield return new Interval(start, end);
                (start, from) = (end, end + MinWindow - Choices);
            }
        }

        double CostAt(int place) => ((disturbed[place] + 0.5) / (depths[place] + 1)) + (IsInRun(place) ? 1 : 0);

        // Within a run of one or two bases, a read's extra copy may lie on either side of the cut.
        bool IsInRun(int place) =>
            text[place - 1] == text[place] || (text[place - 2], text[place - 1]) == (text[place], text[place + 1]);
    }

    /// <summary>For each place between two bases: the reads across it, and those with a difference near it.</summary>
    private static (int[] Depths, int[] Disturbed) Tally(int length, List<AlignedRead> reads)
    {
        var (depths, disturbed) = (new int[length + 1], new int[length + Reach + 2]);
        foreach (var read in reads)
        {
            depths[read.Block.OnContig.Start]++;
            depths[read.Block.OnContig.End]--;
            var done = 0;
            foreach (var edit in read.Edits)
            {
                disturbed[Math.Max(done, edit.Target + edit.TargetBases - Reach)]++;
                disturbed[done = edit.Target + Reach + 1]--;
            }
        }

        for (var place = 1; place <= length; place++)
        {
            depths[place] += depths[place - 1];
            disturbed[place] += disturbed[place - 1];
        }

        return (depths, disturbed);
    }

    private void AddConsensus(ReadOnlySpan<byte> draft, List<byte> letters)
    {
        if (readings.Count <= 1 || IsBorneOut(draft))
        {
            letters.AddRange(draft);
            return;
        }

        if (Commonest() is { } commonest && IsBorneOut(commonest.Span))
        {
            letters.AddRange(commonest.Span);
            return;
        }

        var all = CollectionsMarshal.AsSpan(readings);
        all.Sort(static (one, other) => one.Letters.Length.CompareTo(other.Letters.Length));
        var usual = all[(all.Length - 1) / 2].Letters.Length;
        var leeway = Tuning.Consensus.MaxLengthDifference + (usual / 3);
        var isSound = draft.Length < MinWindow + Choices && Math.Abs(draft.Length - usual) <= leeway / 2;
        var guess = isSound ? draft : Medoid(draft, all);
        if (Math.Max(guess.Length, usual + leeway) > ReadLanes.MaxLength)
        {
            // The next round finds ends within it.
            letters.AddRange(guess);
            return;
        }

        readings.RemoveAll(reading => Math.Abs(reading.Letters.Length - usual) > leeway);
        var surplus = Math.Max(0, readings.Count - TemplateSearch.MaxReadings);
        search.AddBest(
            guess,
            CollectionsMarshal.AsSpan(readings).Slice(surplus / 2, readings.Count - surplus),
            letters
        );
    }

    /// <summary>
    /// The draft or the reading that differs least from the readings of about the median length. A search from a draft
    /// that is wrong throughout would stop short of the truth.
    /// </summary>
    private ReadOnlySpan<byte> Medoid(ReadOnlySpan<byte> draft, ReadOnlySpan<Reading> byLength)
    {
        var middle = byLength.Slice(
            Math.Max(0, byLength.Length - Tuning.Consensus.MaxMedoidCandidates) / 2,
            Math.Min(Tuning.Consensus.MaxMedoidCandidates, byLength.Length)
        );
        var best = draft;

        // A reading has no difference from itself, so the draft is spared one comparison too.
        var fewest = Differences(draft, middle) * (middle.Length - 1) / middle.Length;
        foreach (var candidate in middle)
        {
            if (Differences(candidate.Letters.Span, middle) is var differences && differences < fewest)
            {
                best = candidate.Letters.Span;
                fewest = differences;
            }
        }

        return best;
    }

    private int Differences(ReadOnlySpan<byte> candidate, ReadOnlySpan<Reading> others)
    {
        edits.Clear();
        foreach (var other in others)
        {
            aligner.Align(other.Letters.Span, candidate, edits, default);
        }

        return edits.Count;
    }

    /// <summary>Whether more than twice as many reads have just one sequence as have any one other sequence.</summary>
    private bool IsBorneOut(ReadOnlySpan<byte> draft)
    {
        var agreeing = CountOf(draft, first: 0);
        var rivals = (agreeing + 1) / 2;
        for (var i = 0; readings.Count - agreeing >= rivals && i < readings.Count; i++)
        {
            var other = readings[i].Letters.Span;
            if (rivals <= 1 || (!other.SequenceEqual(draft) && CountOf(other, first: i) >= rivals))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The sequence that most of the readings have, if there is one and they are enough.</summary>
    private ReadOnlyMemory<byte>? Commonest()
    {
        // It outlasts all others, if each reading cancels one that differs (Boyer and Moore 1991).
        var (leader, lead) = (readings[0].Letters, 0);
        foreach (ref var reading in CollectionsMarshal.AsSpan(readings))
        {
            leader = lead == 0 ? reading.Letters : leader;
            lead += reading.Letters.Span.SequenceEqual(leader.Span) ? 1 : -1;
        }

        var count = CountOf(leader.Span, first: 0);
        return count >= MinAgreeing && 2 * count > readings.Count ? leader : default(ReadOnlyMemory<byte>?);
    }

    private int CountOf(ReadOnlySpan<byte> letters, int first)
    {
        var count = 0;
        foreach (ref var reading in CollectionsMarshal.AsSpan(readings)[first..])
        {
            count += reading.Letters.Length == letters.Length && reading.Letters.Span.SequenceEqual(letters) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Follows a read along the text, from left to right.</summary>
    private sealed class Cursor(AlignedRead read)
    {
        private int next;
        private int lead = read.Block.OnRead.Start - read.Block.OnContig.Start;

        /// <summary>Bases that the read has inserted at this very place count as lying after it.</summary>
        public int OffsetAt(int position)
        {
            for (; next < read.Edits.Count && read.Edits[next].Target < position; next++)
            {
                lead += read.Edits[next].QueryBases - read.Edits[next].TargetBases;
            }

            return position + lead;
        }
    }
}
