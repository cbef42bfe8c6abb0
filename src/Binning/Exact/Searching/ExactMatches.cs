using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Locating;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Wavelet;

namespace Bwtbin.Binning.Searching;

/// <summary>What a position's k-mer is to its query.</summary>
[Flags]
internal enum KmerRole : byte
{
    /// <summary>There is none, it is in no read, or its reads are known already.</summary>
    Skipped = 0,

    /// <summary>The query has not had it before, on either strand.</summary>
    New = 1,

    Repeated = 2,

    /// <summary>It is its own reverse complement, and so has a row on each strand of every occurrence.</summary>
    Palindrome = 4,
}

/// <summary>A run of k-mers that a query shares with a read, and the row of the last one.</summary>
internal record struct ExactMatch(long Row, int First, int Last);

/// <summary>
/// Finds the maximal exact matches between a text and the reads, each once and not once for each of its k-mers.
/// One ends in every row of a k-mer that does not go on as the text does. It also ends where the k-mers' role changes.
/// </summary>
/// <param name="text">The codes of the text.</param>
/// <param name="intervals">The interval of the k-mer at each position.</param>
/// <param name="roles">Its role.</param>
/// <param name="k">The k-mer length.</param>
/// <param name="findsStarts">Whether to follow each match back to its start. Otherwise it is its last k-mer.</param>
/// <param name="run">How to run.</param>
internal sealed class ExactMatches(
    Region<byte> text,
    Region<BiInterval> intervals,
    Region<KmerRole> roles,
    int k,
    bool findsStarts,
    RunContext run
)
{
    private const int PositionsPerTask = 1 << 13;
    private const int Lookahead = 16;

    /// <summary>The matches within a range of positions, in order of their last k-mers.</summary>
    public ExactMatch[] Within(int start, int end, IWaveletTree tree)
    {
        var job = new Job(this, start, end);
        tree.Accept(job);
        return [.. job.Found.SelectMany(some => some)];
    }

    /// <summary>
    /// No fewer matches end at a position, and where the reads go on as the text does, hardly any more.
    /// </summary>
    public long EstimateAt(int position) =>
        roles[position] == KmerRole.Skipped ? 0
        : Continues(position) ? Math.Max(0, intervals[position].Size - intervals[position + 1].Size)
        : intervals[position].Size;

    private RunContext Run => run;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Continues(int position) =>
        roles[position] == roles[position + 1] && (roles[position] & KmerRole.Palindrome) == 0;

    private List<ExactMatch> Find<TTree>(TTree tree, int first, int end, int rangeStart, int rangeEnd)
        where TTree : struct, IWaveletTree
    {
        var matches = new List<ExactMatch>();
        for (var position = first; position < end; position++)
        {
            tree.Prefetch(intervals[Math.Min(end - 1, position + Lookahead)].ComplementStart);
            if (roles[position] == KmerRole.Skipped)
            {
                continue;
            }

            var rows = intervals[position];
            var goingOn =
                position + 1 < rangeEnd && Continues(position)
                    ? KmerLookup.ExtendRight(tree, rows, text[position + k])
                    : rows with
                    {
                        Size = 0,
                    };
            Add(rows.Start, goingOn.Start, position);
            Add(goingOn.Start + goingOn.Size, rows.Start + rows.Size, position);
        }

        if (findsStarts)
        {
            FollowBack(tree, CollectionsMarshal.AsSpan(matches), rangeStart);
        }

        return matches;

        void Add(long row, long endRow, int position)
        {
            for (; row < endRow; row++)
            {
                matches.Add(new ExactMatch(row, position, position));
            }
        }
    }

    private void FollowBack<TTree>(TTree tree, Span<ExactMatch> matches, int rangeStart)
        where TTree : struct, IWaveletTree
    {
        var all = new (long Row, int Match)[matches.Length];
        for (var match = 0; match < matches.Length; match++)
        {
            all[match] = (matches[match].Row, match);
        }

        for (var walks = all.AsSpan(); !walks.IsEmpty;)
        {
            var kept = 0;
            for (var i = 0; i < walks.Length; i++)
            {
                tree.Prefetch(walks[Math.Min(walks.Length - 1, i + Lookahead)].Row);
                var (row, match) = walks[i];
                var before = matches[match].First - 1;
                if (
                    before >= rangeStart
                    && Continues(before)
                    && ((tree.WordAt(row >> Word.Shift).Matches(text[before]) >> (int)row) & 1) != 0
                )
                {
                    matches[match].First = before;
                    walks[kept++] = (tree.Lf(text[before], row), match);
                }
            }

            walks = walks[..kept];
        }
    }

    private sealed class Job(ExactMatches finder, int start, int end) : ITreeJob
    {
        public List<ExactMatch>[] Found { get; } =
            new List<ExactMatch>[(end - start + PositionsPerTask - 1) / PositionsPerTask];

        public void Run<TTree>(TTree tree)
            where TTree : struct, IWaveletTree => finder.Run.For(Found.Length, task =>
            {
                var first = start + (task * PositionsPerTask);
                Found[task] = finder.Find(tree, first, Math.Min(end, first + PositionsPerTask), start, end);
            });
    }
}
