using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Searching;

/// <summary>
/// Finds many proteins in one translated frame: a shared word with identical residues around it, then its extension
/// without gaps, then Smith–Waterman in the band of the extensions that lie together. Each thread needs its own.
/// </summary>
internal sealed class FrameSearch(QueryWords words)
{
    // Of the 32 residues around a word, so many are identical for about one chance word in fifty.
    private const int MinIdentical = 10;

    // In half bits. An extension must score the first, and gives up once it has lost the second.
    private const int MinUngappedScore = 46;
    private const int MaxDrop = 12;

    // Extensions further apart than this are two hits. A band reaches so far beyond them.
    private const int MaxGap = 80;
    private const int BandReach = 24;

    private const int Lookahead = 8;

    private static readonly sbyte[] Scores =
    [
        .. from one in Enumerable.Range(0, 1 << Residues.CodeBits)
        from other in Enumerable.Range(0, 1 << Residues.CodeBits)
        select (sbyte)(Math.Max(one, other) < Residues.Count ? Scoring.Blosum62[(byte)one, (byte)other] : 0),
    ];

    private readonly Aligner aligner = new(Scoring.Blosum62);

    /// <summary>The best alignment of each protein at each place, by protein.</summary>
    public IEnumerable<(int Protein, PairAlignment Alignment)> Find(byte[] frame)
    {
        foreach (var own in Extensions(frame).GroupBy(one => one.Protein).OrderBy(own => own.Key))
        {
            aligner.Query = words.Proteins[own.Key];
            var kept = new List<PairAlignment>();
            var found = Bands([.. own.Select(one => one.Diagonal).Order()]).Select(band => Align(frame, band));
            foreach (var alignment in found.OrderByDescending(alignment => alignment.Score))
            {
                // The repeats within a protein align with each other too.
                if (kept.TrueForAll(better => 2 * Common(better, alignment) < alignment.TargetSpan))
                {
                    kept.Add(alignment);
                    yield return (own.Key, alignment);
                }
            }
        }
    }

    private static int Common(PairAlignment one, PairAlignment other) =>
        Math.Min(one.TargetEnd, other.TargetEnd) - Math.Max(one.TargetStart, other.TargetStart);

    /// <summary>
    /// Whether enough residues are identical around a word. Near the ends of the frame, all words pass.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreAlike(byte[] text, int place, byte[] frame, int position)
    {
        if (position < QueryWords.Padding || position - QueryWords.Padding + Vector256<byte>.Count > frame.Length)
        {
            return true;
        }

        var equal = Vector256.Equals(
            Vector256.Create(text, place - QueryWords.Padding),
            Vector256.Create(frame, position - QueryWords.Padding)
        );
        return BitOperations.PopCount(equal.ExtractMostSignificantBits()) >= MinIdentical;
    }

    /// <summary>The best score from a place on in one direction, and the residues that it takes.</summary>
    private static (int Score, int Length) Extend(byte[] text, int place, byte[] frame, int position, int step)
    {
        var (best, length, scores) = (0, 0, Scores);
        for (
            int i = 1, score = 0;
            (uint)position < frame.Length && (uint)place < text.Length && score > best - MaxDrop;
            i++
        )
        {
            score += scores[(text[place] << Residues.CodeBits) | frame[position]];
            (best, length) = score > best ? (score, i) : (best, length);
            (place, position) = (place + step, position + step);
        }

        return (best, length);
    }

    private HashSet<(int Protein, int Diagonal)> Extensions(byte[] frame)
    {
        var (slots, text) = (QueryWords.SlotsOf(frame), words.Text);
        var found = new HashSet<(int, int)>();

        // By diagonal, a few thousand apart sharing one entry: the last extension's diagonal and its end.
        var reached = new (int Diagonal, int End)[1 << 12];
        for (var end = 0; end < slots.Length; end++)
        {
            words.PrefetchSlot(slots[Math.Min(slots.Length - 1, end + (2 * Lookahead))]);
            words.PrefetchPlaces(slots[Math.Min(slots.Length - 1, end + Lookahead)]);
            foreach (var place in slots[end] >= 0 ? words.PlacesOf(slots[end]) : [])
            {
                ref var last = ref reached[(end - place) & (reached.Length - 1)];
                if (!AreAlike(text, place, frame, end) || (last.Diagonal == end - place && end < last.End))
                {
                    continue;
                }

                var (before, after) = (Extend(text, place, frame, end, -1), Extend(text, place + 1, frame, end + 1, 1));
                if (before.Score + after.Score >= MinUngappedScore)
                {
                    var (protein, residue) = words.Locate(place);
                    found.Add((protein, end - residue));
                    last = (end - place, end + after.Length);
                }
            }
        }

        return found;
    }

    /// <summary>
    /// No band is so wide that it could hold two copies of the protein, or would take too much memory.
    /// </summary>
    private IEnumerable<Band> Bands(List<int> diagonals)
    {
        var widest = Math.Min(aligner.Query.Length / 2, (Aligner.MaxCells / aligner.Query.Length) - (4 * BandReach));
        for (int first = 0, last = 0; first < diagonals.Count; first = ++last)
        {
            while (
                last + 1 < diagonals.Count
                && diagonals[last + 1] - diagonals[last] <= MaxGap
                && diagonals[last + 1] - diagonals[first] <= widest
            )
            {
                last++;
            }

            yield return new Band(diagonals[first], diagonals[last]).Widened(BandReach);
        }
    }

    private PairAlignment Align(byte[] frame, Band band)
    {
        var start = Math.Max(0, band.Low);
        var target = frame.AsSpan(start..Math.Min(frame.Length, band.High + aligner.Query.Length));
        var within = new Band(band.Low - start, band.High - start)
            .Intersection(Band.Whole(aligner.Query.Length, target.Length));
        var found = aligner.Local(target, within);
        return found with { TargetStart = start + found.TargetStart, TargetEnd = start + found.TargetEnd };
    }
}
