using Bwtbin.ProteinCluster.Alignment;

namespace Bwtbin.ProteinCluster.Profiles;

/// <summary>A local alignment of a profile, which is the query, with some residues.</summary>
internal readonly record struct ProfileHit(int Profile, PairAlignment Alignment);

/// <summary>
/// Finds profiles in a sequence of any length: a word, then its extension without gaps, then Smith–Waterman in a band.
/// Each thread needs its own.
/// </summary>
internal sealed class ProfileSearch(WordIndex index)
{
    // In half bits. About one chance word in 200 extends to the first, and gives up once it has lost the second.
    private const int MinUngappedScore = 48;
    private const int MaxDrop = 14;

    // A longer indel makes two hits of one.
    private const int BandReach = 30;

    private const int WordsPerPass = 256;

    private readonly Aligner aligner = new(Scoring.Blosum62);

    // By profile, where its last hit ends.
    private readonly int[] reached = new int[index.Profiles.Count];

    /// <summary>The hits, about in the order of their places.</summary>
    public List<ProfileHit> Find(ReadOnlySpan<byte> residues)
    {
        var hits = new List<ProfileHit>();
        Array.Clear(reached);
        Span<(int, int)> room = stackalloc (int, int)[WordsPerPass];
        var words = residues.Length + 1 - WordIndex.WordLength;
        for (var first = 0; first < words; first += WordsPerPass)
        {
            var starts = first..Math.Min(words, first + WordsPerPass);
            foreach (var (word, start) in index.Candidates(residues, starts, room))
            {
                AddHits(word, start, residues, hits);
            }
        }

        return hits;
    }

    private static int UngappedScore(Profile profile, int column, ReadOnlySpan<byte> residues, int position)
    {
        var best = 0;
        var after = Math.Min(profile.Length - column, residues.Length - position);
        for (int i = 0, score = 0; i < after && score > best - MaxDrop; i++)
        {
            best = Math.Max(best, score += profile[column + i, residues[position + i]]);
        }

        for (int i = 1, score = best; i <= Math.Min(column, position) && score > best - MaxDrop; i++)
        {
            best = Math.Max(best, score += profile[column - i, residues[position - i]]);
        }

        return best;
    }

    private void AddHits(int word, int start, ReadOnlySpan<byte> residues, List<ProfileHit> hits)
    {
        foreach (var (own, number, column) in index.BucketWith(word))
        {
            if (
                own == word
                && start >= reached[number]
                && UngappedScore(index.Profiles[number], column, residues, start) >= MinUngappedScore
            )
            {
                hits.Add(new ProfileHit(number, Align(number, residues, start - column)));
                reached[number] = Math.Max(start + WordIndex.WordLength - 1, hits[^1].Alignment.TargetEnd);
            }
        }
    }

    /// <summary>Aligns around a diagonal, and leaves out what the last hit of the profile took.</summary>
    private PairAlignment Align(int number, ReadOnlySpan<byte> residues, int diagonal)
    {
        var profile = index.Profiles[number];
        var start = Math.Max(reached[number], diagonal - BandReach);
        var target = residues[start..Math.Min(residues.Length, diagonal + profile.Length + BandReach)];
        var found = aligner.Local(profile, target, Band.Around(diagonal - start, BandReach));
        return found with { TargetStart = start + found.TargetStart, TargetEnd = start + found.TargetEnd };
    }
}
