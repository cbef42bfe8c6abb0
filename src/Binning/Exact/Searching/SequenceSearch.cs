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
    private readonly SearchGroups groups;
    private readonly SimpleRepeats repeats;

    // The k-mers of a batch that are left to those, in order, and whether each is new to its query.
    private readonly Queue<(int Position, BiInterval Rows, bool IsNew)> simpleKmers = [];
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
        groups = new SearchGroups(options, index.Summary);
        repeats = new SimpleRepeats(index, locator);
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
        search.results.AddRange(search.queries.Select(query => query.Tally.Summarize(options.K, search.groups)));
        search.WarnOfBlindSpots();
        var labels = search.claims.Labels(search.results.Count, read =>
            options.MinReadShare > 0 ? options.MinReadShare * index.Catalog.KmerPositionsOf(read, options.K) : 0
        );
        return new SearchResult(search.results, labels);
    }

    /// <summary>
    /// With the groups and confidences that a caller may hold, and a bacterial chromosome as the query. That has no
    /// qualities, and so takes what a read of half its length does.
    /// </summary>
    internal static MemoryNeed NeedFor(IndexSummary index) =>
        ReadIndex.NeedToQuery(index)
        + new MemoryNeed(
            Heap: ((ReadClaims.BytesPerRead + (2L * sizeof(int))) * index.Reads)
                + SequenceReader.BytesFor(Limits.BacterialGenome / 2)
                + (BytesPerMatch * MatchesThatAlwaysFit),
            Native: BitVector.BytesFor(index.Rows)
        )
        {
            KeepsMapped = true,
        };

    /// <summary>Finding nothing says nothing where there was no k-mer to find.</summary>
    private void WarnOfBlindSpots()
    {
        const double WorryingFraction = 0.5;
        var blind = results.FindAll(query => query.Kmers == 0);
        if (blind.Count > 0)
        {
            run.Warn(
                $"{blind.Count:N0} queries, such as {blind[0].Name}, are shorter than k = {K} or have no {K} bases in "
                    + "a row, so they could not be looked for. Give a smaller -k."
            );
        }

        if (K > index.Summary.LongestRead)
        {
            run.Warn(
                $"k = {K} is above the length of the longest read, {index.Summary.LongestRead:N0}, "
                    + "so nothing can be found. Give a smaller -k."
            );
        }
        else if (
            K > index.Summary.ShortestRead
            && index.Catalog.Lengths.Count(length => length < K) is var shorter
            && shorter >= WorryingFraction * index.Summary.Reads
        )
        {
            run.Warn(
                $"{shorter:N0} of the {index.Summary.Reads:N0} reads are shorter than k = {K}, "
                    + "and cannot match. Give a smaller -k."
            );
        }
    }

    private void StartQuery(string name) =>
        queries.Add((new QueryTally(name, results.Count + queries.Count + 1), length));

    private void AddSequence(ReadOnlySpan<byte> letters)
    {
        var (kmers, bases) = (0L, 0L);
        foreach (var letter in letters)
        {
            if (letter is (byte)'-' or (byte)'.')
            {
                continue;
            }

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
        results.AddRange(queries.SkipLast(1).Select(query => query.Tally.Summarize(K, groups)));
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

        AddSimpleKmers(before: length);
    }

    private float ConfidenceOf(int read) => read < options.Confidences.Length ? options.Confidences.Span[read] : 0;

    private int StrainOf(int read) => read < options.Strains.Length ? options.Strains.Span[read] : 0;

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
            var isNeeded = isNew || options.Groups is not null;
            if (isNeeded && SimpleRepeats.Holds(text.Slice(position, K).Span, intervals[position]))
            {
                simpleKmers.Enqueue((position, intervals[position], isNew));
            }
            else if (isNeeded)
            {
                roles[position] = (isNew ? KmerRole.New : KmerRole.Repeated) | (isPalindrome ? KmerRole.Palindrome : 0);
            }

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
            AddSimpleKmers(before: match.Last);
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

    /// <summary>They come between the matches, since a read's claims must come in the order of the queries.</summary>
    private void AddSimpleKmers(int before)
    {
        while (simpleKmers.TryPeek(out var kmer) && kmer.Position < before)
        {
            AddSimpleKmer(simpleKmers.Dequeue());
        }
    }

    private void AddSimpleKmer((int Position, BiInterval Rows, bool IsNew) kmer)
    {
        var tally = queries[BinarySearch.FirstFailing(queries.Count, query => EndOf(query) <= kmer.Position)].Tally;
        var countsOfGroups = new Dictionary<int, long>();
        foreach (var (read, count) in repeats.ReadsOf(kmer.Rows))
        {
            var newReads = claims.Add(read, tally.Number, kmer.IsNew ? count : 0) ? 1 : 0;
            tally.All.Reads += newReads;
            for (var i = 0; i < groups.PerRead; i++)
            {
                var group = groups.Of(read, i);
                tally.Of(group).AddReads(newReads, ConfidenceOf(read), StrainOf(read));
                countsOfGroups[group] = countsOfGroups.GetValueOrDefault(group) + count;
            }
        }

        foreach (var (group, count) in countsOfGroups)
        {
            tally.Of(group).Add(count, kmers: 1);
        }
    }

    private void AddMatch(QueryTally tally, int read, ExactMatch match, int newKmers)
    {
        var newReads = claims.Add(read, tally.Number, newKmers) ? 1 : 0;
        tally.All.Reads += newReads;
        for (var i = 0; i < groups.PerRead; i++)
        {
            var group = groups.Of(read, i);
            tally.Of(group).AddReads(newReads, ConfidenceOf(read), StrainOf(read));
            tally.AddMatch(group, match.First, match.Last);
        }
    }
}
