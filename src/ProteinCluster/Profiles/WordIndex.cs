using Bwtbin.Index.Bits;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Profiles;

/// <summary>Five residues that score well from a column of a profile on.</summary>
internal readonly record struct ProfileWord(int Residues, ushort Profile, ushort Column);

/// <summary>
/// The words that score best in some profiles, wherever they do, as in BLAST (Altschul et al. 1990). Those are the
/// words that are common in a family and rare outside it. It takes about 30 bytes for each word.
/// </summary>
internal sealed class WordIndex
{
    public const int WordLength = 5;

    private const int WordMask = (1 << (WordLength * Residues.CodeBits)) - 1;
    private const int BucketsPerWord = 2;
    private const uint GoldenRatio = 0x9E3779B1;

    // A filter of this many bits stays in a core's own cache, and lets few of the other words through.
    private const int FilterBits = 21;

    private readonly ulong[] filter = new ulong[1 << (FilterBits - Word.Shift)];
    private readonly ProfileWord[] words;
    private readonly int[] starts;
    private readonly int shift;

    public WordIndex(IReadOnlyList<Profile> profiles, int wordsPerColumn)
    {
        Profiles = profiles;
        var all = new List<ProfileWord>();
        foreach (var (number, profile) in profiles.Index())
        {
            new Neighbourhood(profile, checked((ushort)number), all).AddBest(wordsPerColumn * profile.Length);
        }

        shift = int.LeadingZeroCount(Math.Max(1, BucketsPerWord * all.Count));
        starts = new int[(int)(uint.MaxValue >> shift) + 2];
        all.ForEach(word => starts[BucketOf(word.Residues)]++);
        for (var bucket = 1; bucket < starts.Length; bucket++)
        {
            starts[bucket] += starts[bucket - 1];
        }

        words = new ProfileWord[all.Count];
        foreach (var word in all)
        {
            words[--starts[BucketOf(word.Residues)]] = word;
            filter[BitOf(word.Residues) >> Word.Shift] |= 1UL << BitOf(word.Residues);
        }
    }

    public IReadOnlyList<Profile> Profiles { get; }

    /// <summary>The word that follows another in a sequence.</summary>
    public static int Next(int word, byte residue) => ((word << Residues.CodeBits) | residue) & WordMask;

    /// <summary>Lists the words of a sequence that some profile may have, each with its start.</summary>
    /// <param name="residues">The sequence.</param>
    /// <param name="starts">Where the words to try start.</param>
    /// <param name="found">Room for as many.</param>
    public Span<(int Word, int Start)> Candidates(ReadOnlySpan<byte> residues, Range starts, Span<(int, int)> found)
    {
        var (first, count) = starts.GetOffsetAndLength(residues.Length);
        var (word, kept, bits) = (0, 0, filter);
        foreach (var residue in residues.Slice(first, WordLength - 1))
        {
            word = Next(word, residue);
        }

        // Which words pass cannot be foreseen, so this takes no branch.
        var lasts = residues.Slice(first + WordLength - 1, count);
        for (var i = 0; i < lasts.Length; i++)
        {
            word = Next(word, lasts[i]);
            found[kept] = (word, first + i);
            kept += (int)(bits[BitOf(word) >> Word.Shift] >> BitOf(word)) & 1;
        }

        return found[..kept];
    }

    /// <summary>The places of a word, among those of a few other words.</summary>
    public ReadOnlySpan<ProfileWord> BucketWith(int word)
    {
        var bucket = BucketOf(word);
        return words.AsSpan(starts[bucket], starts[bucket + 1] - starts[bucket]);
    }

    private static int BitOf(int word) => (int)(((uint)word * GoldenRatio) >> (Word.HalfSize - FilterBits));

    private int BucketOf(int word) => (int)(((uint)word * GoldenRatio) >> shift);

    /// <summary>Lists the words of one profile, by branch and bound.</summary>
    private sealed class Neighbourhood
    {
        private readonly Profile profile;
        private readonly ushort number;
        private readonly List<ProfileWord> words;
        private readonly int[] bestBefore;

        public Neighbourhood(Profile profile, ushort number, List<ProfileWord> words)
        {
            (this.profile, this.number, this.words) = (profile, number, words);
            bestBefore = new int[profile.Length + 1];
            for (var column = 0; column < profile.Length; column++)
            {
                bestBefore[column + 1] = bestBefore[column] + profile[column, profile.Consensus[column]];
            }
        }

        /// <summary>Adds the words of each score, from the highest down, until there are at least so many.</summary>
        public void AddBest(int count)
        {
            var (wanted, windows) = (words.Count + count, Math.Max(0, profile.Length - WordLength + 1));
            var highest = Enumerable.Range(0, windows).Select(start => Best(start, start + WordLength));
            for (var score = highest.DefaultIfEmpty().Max(); score > 0 && words.Count < wanted; score--)
            {
                for (var start = 0; start < windows; start++)
                {
                    if (Best(start, start + WordLength) >= score)
                    {
                        Extend(start, start, word: 0, score);
                    }
                }
            }
        }

        private int Best(int start, int end) => bestBefore[end] - bestBefore[start];

        private void Extend(int start, int column, int word, int missing)
        {
            var (isLast, least) = (column == start + WordLength - 1, missing - Best(column + 1, start + WordLength));
            foreach (var residue in Profile.AminoAcids)
            {
                var score = profile[column, residue];
                if (isLast && score == missing)
                {
                    words.Add(new ProfileWord(Next(word, residue), number, checked((ushort)start)));
                }
                else if (!isLast && score >= least)
                {
                    Extend(start, column + 1, Next(word, residue), missing - score);
                }
            }
        }
    }
}
