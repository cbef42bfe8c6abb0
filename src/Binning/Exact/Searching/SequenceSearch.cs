using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Locating;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Searching;

/// <summary>
/// Finds out, exactly, which of some sequences' k-mers are in the reads, how often, and in which reads.
/// </summary>
public sealed class SequenceSearch
{
    // Larger batches save no time.
    private const int MaxPositions = 1 << 22;
    private const int MaxMatches = 1 << 22;
    private const int MatchesThatAlwaysFit = 1 << 17;
    private const int MinBatch = 1 << 8;

    // A code, an interval and a role; and a match in its lists, its row with its place, and its two bounds.
    private const int BytesPerPosition = 26;
    private const int BytesPerMatch = 120;
    private const int Lookahead = 16;

    private readonly ReadIndex index;
    private readonly SearchOptions options;
    private readonly RunContext run;
    private readonly RowLocator locator;
    private readonly RowSet seen;
    private readonly ReadClaims claims;
    private readonly List<QueryResult> results = [];

    // A batch of the queries' text, with a separator after each sequence, and where each query starts in it.
    private readonly Region<byte> text;
    private readonly List<(QueryTally Tally, int Start)> queries = [];
    private int length;
    private int seenBy;

    private SequenceSearch(ReadIndex index, SearchOptions options, DisposalScope scope, RunContext run)
    {
        (this.index, this.options, this.run) = (index, options, run);
        locator = scope.Add(new RowLocator(index, run));
        seen = scope.Add(new RowSet(index.Summary.Rows));
        claims = new ReadClaims(index.Summary.Reads, options.LabelsReads);
        text = scope.Allocate<byte>(
            Math.Clamp(run.Memory.BufferBudget / BytesPerPosition, MinBatch, MaxPositions) + (2L * Overlap)
        );
    }

    private int K => options.K;

    // What a batch hands on to the next. No read holds a k-mer longer than itself.
    private int Overlap => K <= index.Summary.LongestRead ? K - 1 : 0;

    /// <summary>Searches for each query in turn. Memory does not grow with their lengths, beyond one record.</summary>
    /// <exception cref="InvalidInputException">A file is missing, empty or malformed.</exception>
    public static SearchResult Run(
        ReadIndex index,
        IEnumerable<Query> queries,
        SearchOptions options,
        RunContext? run = null
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.K);
        ArgumentOutOfRangeException.ThrowIfNotEqual(
            options.Groups?.Labels.Length ?? index.Summary.Reads,
            index.Summary.Reads
        );
        using var scratch = new DisposalScope();
        var search = new SequenceSearch(
            index,
            options,
            scratch,
            index.StartStage(NeedFor(index.Summary), run ?? new())
        );
        foreach (var query in queries)
        {
            query.Stream(search.StartQuery, search.AddSequence, search.run);
        }

        search.SearchBatch();
        search.results.AddRange(search.queries.Select(query => query.Tally.Summarize(options.K)));
        return new SearchResult(search.results, search.claims.Labels(search.results.Count));
    }

    /// <summary>
    /// With the groups and confidences that a caller may hold, and a bacterial chromosome as the query.
    /// </summary>
    internal static MemoryNeed NeedFor(IndexSummary index) =>
        ReadIndex.NeedToQuery(index)
        + new MemoryNeed(
            Heap: ((ReadClaims.BytesPerRead + (2L * sizeof(int))) * index.Reads)
                + SequenceReader.BytesFor(Limits.BacterialGenome)
                + (BytesPerMatch * MatchesThatAlwaysFit),
            Native: BitVector.BytesFor(index.Rows)
        )
        {
            KeepsMapped = true,
        };

    private void StartQuery(string name) =>
        queries.Add((new QueryTally(name, results.Count + queries.Count + 1), length));

    private void AddSequence(ReadOnlySpan<byte> letters)
    {
        var (kmers, bases) = (0L, 0L);
        foreach (var letter in letters)
        {
            var isBase = Dna.Bases.Contains(letter);
            bases = isBase ? bases + 1 : 0;
            kmers += bases >= K ? 1 : 0;
            Append(isBase ? Dna.CodeOf(letter) : Dna.Separator);
        }

        Append(Dna.Separator);
        queries[^1].Tally.Kmers += kmers;
    }

    private void Append(int code)
    {
        text[length++] = (byte)code;
        if (length < text.Length)
        {
            return;
        }

        SearchBatch();
        var (last, start) = queries[^1];
        results.AddRange(queries.SkipLast(1).Select(query => query.Tally.Summarize(K)));
        queries.Clear();
        queries.Add((last, 0));
        var kept = Math.Min(Overlap, length - start);
        text.Span[(length - kept)..].CopyTo(text.Span);
        length = kept;
    }

    private void SearchBatch()
    {
        run.Report("searching", results.Count, 0);
        if (K > index.Summary.LongestRead || length < K)
        {
            return;
        }

        using var scratch = new DisposalScope();
        var intervals = scratch.Allocate<BiInterval>(length + 1 + Lookahead);
        var roles = scratch.Allocate<KmerRole>(length + 1);
        index.Tree.Accept(new KmerLookup(text.Slice(0, length), K, intervals, run));
        for (var query = 0; query < queries.Count; query++)
        {
            CountKmers(queries[query].Tally, queries[query].Start, EndOf(query), intervals, roles);
        }

        var finder = new ExactMatches(
            text,
            intervals,
            roles,
            K,
            findsStarts: options.LabelsReads || options.Groups is not null,
            run
        );
        var spareHeap = (run.Memory.Heap - NeedFor(index.Summary).Heap) / MemoryBudget.Buffers;
        var maxMatches = Math.Clamp(
            Math.Min(MatchesThatAlwaysFit + (spareHeap / BytesPerMatch), run.Memory.BufferBudget),
            MinBatch,
            MaxMatches
        );
        for (int start = 0, end = 0; start < length; start = end)
        {
            for (long matches = 0; end < length && matches < maxMatches; end++)
            {
                matches += finder.EstimateAt(end);
            }

            AddMatches(finder.Within(start, end, index.Tree), roles);
        }
    }

    private int EndOf(int query) => query + 1 < queries.Count ? queries[query + 1].Start : length;

    /// <summary>
    /// A k-mer that the query repeats adds no reads, so only the figures of groups need its matches again.
    /// </summary>
    private void CountKmers(QueryTally tally, int start, int end, Region<BiInterval> intervals, Region<KmerRole> roles)
    {
        if (seenBy != tally.Number)
        {
            seen.Clear();
            seenBy = tally.Number;
        }

        var (count, kmers) = (0L, 0L);
        for (var position = start; position < end; position++)
        {
            seen.Prefetch(
                Math.Min(intervals[position + Lookahead].Start, intervals[position + Lookahead].ComplementStart)
            );
            var (row, complementRow, size) = intervals[position];
            if (size == 0)
            {
                continue;
            }

            var isPalindrome = row == complementRow;
            var isNew = seen.Add(Math.Min(row, complementRow));
            roles[position] =
                isNew || options.Groups is not null
                    ? (isNew ? KmerRole.New : KmerRole.Repeated) | (isPalindrome ? KmerRole.Palindrome : 0)
                    : KmerRole.Skipped;
            if ((isPalindrome ? size / 2 : size) != count)
            {
                tally.All.Add(count, kmers);
                (count, kmers) = (isPalindrome ? size / 2 : size, 0);
            }

            kmers++;
        }

        tally.All.Add(count, kmers);
    }

    private void AddMatches(ExactMatch[] matches, Region<KmerRole> roles)
    {
        var strings = locator.StringsOf(Array.ConvertAll(matches, match => match.Row));
        var query = 0;
        foreach (var (match, text) in matches.Zip(strings))
        {
            for (; match.Last >= EndOf(query); query++)
            {
                queries[query].Tally.CountMatches();
            }

            if (StringNumber.IsForward(text) || (roles[match.Last] & KmerRole.Palindrome) == 0)
            {
                var newKmers = (roles[match.Last] & KmerRole.New) != 0 ? match.Last - match.First + 1 : 0;
                AddMatch(queries[query].Tally, index.Catalog.PieceReads[StringNumber.PieceOf(text)], match, newKmers);
            }
        }

        queries[query].Tally.CountMatches();
    }

    private void AddMatch(QueryTally tally, int read, ExactMatch match, int newKmers)
    {
        var newReads = claims.Add(read, tally.Number, newKmers) ? 1 : 0;
        tally.All.Reads += newReads;
        if (options.Groups?.Labels[read] is { } group)
        {
            tally.Of(group).Reads += newReads;
            tally.AddMatch(group, match.First, match.Last);
        }
    }
}
