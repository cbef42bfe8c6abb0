using System.Numerics;
using System.Runtime.InteropServices;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>
/// Spells a first sequence for short reads whose places are only roughly known. It grows from left to right: the reads
/// that agree with its last bases vote on the next ones. So it follows the commoner strain, and the commoner branch of
/// a fork, and an indel or a wrong offset shifts nothing. Each thread needs its own.
/// </summary>
internal sealed class Backbone(ReadLetters all, Wavefront aligner)
{
    // More voters than this would hardly change a vote.
    private const int MaxVoters = 16;

    private const int Step = sizeof(ulong);

    // A read stays in step through this many mismatches in the last bases.
    private const int RecentBases = 16;
    private const int MaxRecentMismatches = 2;

    private readonly List<byte> letters = [];
    private readonly List<Follower> followers = [];
    private readonly List<Follower> voters = [];

    // A position in the backbone, less the same position as the reads had it.
    private int drift;
    private int steps;

    private Span<byte> Letters => CollectionsMarshal.AsSpan(letters);

    /// <summary>
    /// A backbone for each run of reads that hold together, with all reads that lie in its range, whether they fit it
    /// or not. The reads must come from left to right.
    /// </summary>
    public IEnumerable<DraftContig> Of(List<PlacedRead> reads)
    {
        var search = new Search(ReadKind.Short.Shift, MaxRetreat: int.MaxValue, AreOffsetsShared: true);
        for (var next = 0; next < reads.Count;)
        {
            letters.Clear();
            drift = -reads[next].Start;
            var placed = new List<PlacedRead>();
            followers.Add(new Follower(reads[next++], all, number: 0) { Start = 0, IsInStep = true });
            placed.Add(followers[0].Read.At(new Interval(0, followers[0].Length)));
            next = Grow(reads, next, placed, search);
            yield return new DraftContig([.. letters], placed);
        }
    }

    /// <summary>Goes on from the end of a sequence, with reads that may lie anywhere near their places.</summary>
    /// <param name="start">The sequence.</param>
    /// <param name="reads">From left to right.</param>
    /// <param name="shift">How far from its place a read may lie.</param>
    /// <param name="maxRetreat">How many of the last bases may be wrong, and give way to a read that differs.</param>
    /// <returns>The longer sequence, and the reads that agreed with it.</returns>
    public DraftContig Extend(ReadOnlySpan<byte> start, List<PlacedRead> reads, int shift, int maxRetreat)
    {
        letters.Clear();
        letters.AddRange(start);
        drift = 0;
        var placed = new List<PlacedRead>();
        Grow(reads, 0, placed, new Search(shift, maxRetreat, AreOffsetsShared: false));
        placed.RemoveAll(read => read.Fit == ReadFit.Clipped);
        return new DraftContig([.. letters], placed);
    }

    /// <summary>Grows until no read goes on, and returns the first read that it has not come to.</summary>
    private int Grow(List<PlacedRead> reads, int next, List<PlacedRead> placed, Search search)
    {
        var nextStart = int.MinValue;
        for (steps = 0; ; steps++)
        {
            for (; next < reads.Count && reads[next].Start + drift - search.Shift <= letters.Count; next++)
            {
                all.Prefetch(reads, next);
                if (followers.Count < MaxVoters || reads[next].Start >= nextStart || !search.AreOffsetsShared)
                {
                    followers.Add(new Follower(reads[next], all, placed.Count));
                    nextStart =
                        reads[next].Start + Math.Max(1, followers[^1].Length / Tuning.Consensus.MaxFollowedDepth);
                }

                placed.Add(reads[next].Shifted(drift) with { Fit = ReadFit.Clipped });
            }

            GatherVoters(placed, search);
            if (voters.Count == 0 && !Retreat(placed, search))
            {
                followers.Clear();
                return next;
            }

            Vote();
        }
    }

    private void GatherVoters(List<PlacedRead> placed, Search search)
    {
        voters.Clear();
        var kept = 0;
        foreach (var read in CollectionsMarshal.AsSpan(followers))
        {
            if (letters.Count < (read.Start ?? (read.Read.Start + drift + search.Shift)) + read.Length)
            {
                CollectionsMarshal.AsSpan(followers)[kept++] = read;
                if (read.IsInStep)
                {
                    voters.Add(read);
                }
            }
        }

        CollectionsMarshal.SetCount(followers, kept);
        for (var i = 0; i < kept && voters.Count < MaxVoters; i++)
        {
            var read = followers[i];
            if (!read.IsInStep && Locate(read, search) is { } start && start + read.Length > letters.Count)
            {
                Enlist(read, start, placed, search);
            }
        }
    }

    /// <summary>Where a read starts, if it agrees with the last bases.</summary>
    private int? Locate(Follower read, Search search)
    {
        var expected = read.Start ?? (read.Read.Start + drift);
        var passed = letters.Count - expected;
        var recent = Math.Min(RecentBases, Math.Min(passed, letters.Count));
        if (recent >= NearMatch.Length && passed <= read.Length)
        {
            var mismatches = Dna.Mismatches(read.Letters.AsSpan(passed - recent, recent), Letters[^recent..]);
            if (mismatches <= MaxRecentMismatches * recent / RecentBases)
            {
                return expected;
            }
        }

        // While others lead on, a read that is only about to start can wait.
        if (voters.Count > 0 && passed < NearMatch.Length)
        {
            return null;
        }

        var isWide = voters.Count == 0 || steps % Tuning.Consensus.StepsPerWideSearch == 0;
        return Find(read, letters.Count, isWide ? search.Shift : Math.Min(Tuning.Consensus.NearShift, search.Shift));
    }

    /// <summary>Where a read starts, if it has the word that ends at some position.</summary>
    private int? Find(Follower read, int end, int shift)
    {
        var expected = end - NearMatch.Length - (read.Start ?? (read.Read.Start + drift));
        if (
            end < NearMatch.Length
            || expected + shift < 0
            || NearMatch.Nearest(Letters[(end - NearMatch.Length)..end], read.Letters, expected, shift) is not { } found
        )
        {
            return null;
        }

        // In a tandem repeat, two reads could otherwise take turns to slide on for ever.
        var start = end - NearMatch.Length - found;
        read.Slid += Math.Max(0, start - read.Start ?? 0);
        if (read.Slid > read.Length / 2)
        {
            return null;
        }

        var needed = Math.Min(Tuning.Consensus.MinWideMatch, Math.Min(end, found + NearMatch.Length));
        var isSure =
            Math.Abs(found - expected) <= Tuning.Consensus.NearShift
            || aligner
                .Leftwards(
                    read.Letters.AsSpan((found + NearMatch.Length - needed)..(found + NearMatch.Length)),
                    Letters[..end],
                    ReadKind.Short.Costs
                )
                .Query == needed;
        return isSure ? start : null;
    }

    private void Enlist(Follower read, int start, List<PlacedRead> placed, Search search)
    {
        if (read.Start is null)
        {
            placed[read.Number] = read.Read.At(new Interval(start, start + read.Length)) with { Fit = ReadFit.Close };
            drift = search.AreOffsetsShared ? start - read.Read.Start : drift;
        }

        (read.Start, read.IsInStep) = (start, true);
        voters.Add(read);
    }

    /// <summary>At a dead end, takes back the last bases for a read that left them earlier and leads further.</summary>
    private bool Retreat(List<PlacedRead> placed, Search search)
    {
        followers.RemoveAll(read => read.HasRetreated);
        var furthest = Math.Min(search.MaxRetreat, followers.Count > 0 ? followers.Max(read => read.Length) : 0);
        for (var back = 1; back <= furthest; back += 1 + (back / RecentBases))
        {
            foreach (var read in followers)
            {
                if (Find(read, letters.Count - back, search.Shift) is { } start && start + read.Length > letters.Count)
                {
                    CollectionsMarshal.SetCount(letters, letters.Count - back);
                    read.HasRetreated = true;
                    Enlist(read, start, placed, search);
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Adds up to a step of bases. A read that is outvoted has no more say in it.</summary>
    private void Vote()
    {
        if (TryFollow(voters[0]) || TryFollow(voters[^1]))
        {
            return;
        }

        Span<(int Reads, int Reach)> votes = stackalloc (int, int)[Dna.Size];
        for (var end = letters.Count + Step; letters.Count < end && voters.Count > 0;)
        {
            votes.Clear();
            foreach (var read in voters)
            {
                if (read.From(letters.Count) is [not Dna.Unknown and var letter, ..] rest)
                {
                    ref var vote = ref votes[Dna.CodeOf(letter)];
                    vote = (vote.Reads + 1, Math.Max(vote.Reach, rest.Length));
                }
            }

            // Of two reads, the one that ends sooner is more often wrong, and leads less far.
            var winner = 0;
            for (var code = 1; code < Dna.Size; code++)
            {
                winner = votes[code].CompareTo(votes[winner]) > 0 ? code : winner;
            }

            Accept(Dna.LetterOf(winner));
        }
    }

    private void Accept(byte letter)
    {
        for (var i = voters.Count - 1; i >= 0; i--)
        {
            var rest = voters[i].From(letters.Count);
            voters[i].IsInStep = rest[0] == letter || rest[0] == Dna.Unknown;
            if (!voters[i].IsInStep || rest.Length == 1)
            {
                voters.RemoveAt(i);
            }
        }

        letters.Add(letter);
    }

    /// <summary>Takes a whole step from one read, if most agree with it.</summary>
    private bool TryFollow(Follower leader)
    {
        var step = leader.From(letters.Count);
        if (step.Length < Step || (step = step[..Step]).Contains(Dna.Unknown))
        {
            return false;
        }

        // A read that ends within the step is no witness of all of it.
        var (word, lead, dissenters) = (MemoryMarshal.Read<ulong>(step), 0, 0);
        for (var i = 0; i < voters.Count; i++)
        {
            var rest = voters[i].From(letters.Count);
            var agrees = rest.Length >= Step ? MemoryMarshal.Read<ulong>(rest) == word : step.StartsWith(rest);
            lead += !agrees ? -1 : rest.Length >= Step ? 1 : 0;
            dissenters |= agrees ? 0 : 1 << i;
        }

        if (lead <= 0)
        {
            return false;
        }

        for (; dissenters != 0; dissenters &= dissenters - 1)
        {
            voters[BitOperations.TrailingZeroCount(dissenters)].IsInStep = false;
        }

        letters.AddRange(step);
        return true;
    }

    /// <param name="Shift">How far from its expected place a read is looked for.</param>
    /// <param name="MaxRetreat">How many bases may be taken back at a dead end.</param>
    /// <param name="AreOffsetsShared">Whether the reads after one that lies off its place lie off theirs too.</param>
    private readonly record struct Search(int Shift, int MaxRetreat, bool AreOffsetsShared);

    /// <summary>A read near the growing end, and its number among those that were placed.</summary>
    private sealed class Follower(PlacedRead read, ReadLetters all, int number)
    {
        public PlacedRead Read => read;

        public int Number => number;

        public int Length { get; } = all.LengthOf(read.Read);

        public byte[] Letters => field ??= all.Of(read);

        /// <summary>
        /// Where its first base lies, by its last agreement with the backbone; null before the first.
        /// </summary>
        public int? Start { get; set; }

        public bool IsInStep { get; set; }

        /// <summary>How far it has been found further right than it last was, in all.</summary>
        public int Slid { get; set; }

        public bool HasRetreated { get; set; }

        public ReadOnlySpan<byte> From(int position) => Letters.AsSpan(position - Start.GetValueOrDefault());
    }
}
