using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Profiles;

/// <summary>A profile's hit in DNA. Its bases count along the strand that it lies on.</summary>
/// <param name="Profile">The profile's number.</param>
/// <param name="IsReverse">Whether it lies on the other strand.</param>
/// <param name="Start">Its first base.</param>
/// <param name="End">The base after its last.</param>
/// <param name="FirstColumn">The first column that is aligned.</param>
/// <param name="EndColumn">The column after the last.</param>
/// <param name="Score">In half bits.</param>
internal readonly record struct GeneHit(
    int Profile,
    bool IsReverse,
    int Start,
    int End,
    int FirstColumn,
    int EndColumn,
    int Score
)
{
    /// <summary>Whether it runs through several frames, as a pseudogene does, or a gene in a noisy consensus.</summary>
    public bool HasFrameshift { get; init; }
}

/// <summary>
/// Finds profiles in DNA. The pieces that frameshifts or long indels make
/// of a gene are chained into one hit. Each thread needs its own.
/// </summary>
internal sealed class GeneSearch(WordIndex index)
{
    // Two pieces of a gene may have this many more bases between them than the profile has, as an intein gives.
    private const int MaxInsertion = 2000;

    // An alignment may run on a little past a frameshift.
    private const int MaxSharedColumns = 20;

    // In half bits: about what a piece scores by chance.
    private const int ChainCost = 30;

    // Along a known diagonal chance gives less, so a piece needs less and costs less.
    private const int MinScoreToMend = 60;
    private const int MinColumnsToMend = 25;
    private const int MinColumnsOfPiece = 8;
    private const int MinScoreOfPiece = 30;
    private const int MendingCost = 10;
    private const int ReachOfMending = 15;

    private readonly ProfileSearch search = new(index);
    private readonly Aligner aligner = new(Scoring.Blosum62);

    /// <summary>The hits in all six frames.</summary>
    /// <param name="letters">The DNA.</param>
    /// <param name="code">Its genetic code.</param>
    /// <param name="mends">Whether frameshifts are so common that they are worth a closer look.</param>
    public List<GeneHit> Find(ReadOnlySpan<byte> letters, GeneticCode code = GeneticCode.Mycoplasma, bool mends = false)
    {
        var frames = new byte[2 * Translation.CodonLength][];
        for (var frame = 0; frame < frames.Length; frame++)
        {
            var (strand, offset) = Math.DivRem(frame, Translation.CodonLength);
            frames[frame] = Translation.Of(letters, offset, strand > 0, code);
        }

        var genes = Chained(frames.SelectMany(PiecesIn));
        return mends
            ? genes.ConvertAll(gene =>
                Mended(gene, frames.AsSpan(gene.IsReverse ? Translation.CodonLength : 0, Translation.CodonLength))
            )
            : genes;
    }

    /// <summary>The same in only some reading frames, whose bases count along the top strand.</summary>
    public List<GeneHit> Find(ReadOnlySpan<byte> letters, IEnumerable<(Range Bases, bool IsReverse)> frames)
    {
        var pieces = new List<GeneHit>();
        foreach (var (bases, isReverse) in frames)
        {
            var start = isReverse ? letters.Length - bases.End.Value : bases.Start.Value;
            foreach (var (profile, found) in search.Find(Translation.Of(letters[bases], frame: 0, isReverse)))
            {
                var piece = HitOf(profile, found, frame: 0);
                pieces.Add(piece with { IsReverse = isReverse, Start = start + piece.Start, End = start + piece.End });
            }
        }

        return Chained(pieces);
    }

    /// <summary>The same in a protein, as if it were the first frame of some DNA.</summary>
    public List<GeneHit> FindInProtein(byte[] residues) => Chained(PiecesIn(residues, frame: 0));

    private static GeneHit HitOf(int profile, PairAlignment found, int frame, int skipped = 0)
    {
        var (strand, offset) = Math.DivRem(frame, Translation.CodonLength);
        var (start, end) = (BaseOf(found.TargetStart), BaseOf(found.TargetEnd));
        return new GeneHit(profile, strand > 0, start, end, found.QueryStart, found.QueryEnd, found.Score);

        int BaseOf(int residue) => offset + (Translation.CodonLength * (skipped + residue));
    }

    private static GeneHit Joined(GeneHit gene, GeneHit piece, int cost) =>
        gene with
        {
            End = piece.End,
            EndColumn = piece.EndColumn,
            Score = gene.Score + piece.Score - cost,
            HasFrameshift =
                gene.HasFrameshift || piece.HasFrameshift || (piece.Start - gene.End) % Translation.CodonLength != 0,
        };

    private static List<GeneHit> Chained(IEnumerable<GeneHit> pieces)
    {
        var genes = new List<GeneHit>();
        foreach (var piece in pieces.OrderBy(piece => (piece.Profile, piece.IsReverse, piece.Start)))
        {
            if (genes is [.., var last] && Continues(last, piece))
            {
                genes[^1] = Joined(last, piece, ChainCost);
            }
            else if (genes is [.., var rival] && AreOnOneStrand(rival, piece) && piece.Start < rival.End)
            {
                genes[^1] = piece.Score > rival.Score ? piece : rival;
            }
            else
            {
                genes.Add(piece);
            }
        }

        return genes;
    }

    private IEnumerable<GeneHit> PiecesIn(byte[] residues, int frame) =>
        search.Find(residues).Select(hit => HitOf(hit.Profile, hit.Alignment, frame));

    /// <summary>
    /// The pieces between many frameshifts are too short to have a word. So a gene that is not aligned in one piece is
    /// looked for again, along its diagonal in all three frames: its best piece, then the best on either side, and so
    /// on.
    /// </summary>
    private GeneHit Mended(GeneHit gene, ReadOnlySpan<byte[]> frames)
    {
        var profile = index.Profiles[gene.Profile];
        var start = Math.Max(0, gene.Start - (Translation.CodonLength * gene.FirstColumn));
        var end = gene.End + (Translation.CodonLength * (profile.Length - gene.EndColumn));
        var unaligned = gene.Start - start + Math.Min(end, Translation.CodonLength * frames[^1].Length) - gene.End;
        return
            (gene.HasFrameshift || unaligned >= Translation.CodonLength * MinColumnsToMend)
            && gene.Score >= MinScoreToMend
            && BestBetween(
                gene with
                {
                    Start = start,
                    End = end,
                    FirstColumn = 0,
                    EndColumn = profile.Length,
                },
                gene.Start - (Translation.CodonLength * gene.FirstColumn),
                frames
            )
                is { HasFrameshift: true } mended
            && mended.Score > gene.Score
            ? mended
            : gene;
    }

    /// <summary>
    /// The chain of pieces within some bases and columns, near the diagonal where column 0 is at some base.
    /// </summary>
    private GeneHit? BestBetween(GeneHit room, int origin, ReadOnlySpan<byte[]> frames)
    {
        var (profile, best) = (index.Profiles[room.Profile], default(GeneHit));
        for (var offset = 0; offset < frames.Length && room.EndColumn - room.FirstColumn >= MinColumnsOfPiece; offset++)
        {
            var first = Math.Min(frames[offset].Length, room.Start / Translation.CodonLength);
            var residues = frames[offset]
                .AsSpan(first..Math.Clamp(room.End / Translation.CodonLength, first, frames[offset].Length));
            if (residues.Length >= MinColumnsOfPiece)
            {
                var band = Band.Around((origin / Translation.CodonLength) - first, ReachOfMending);
                var found = aligner.Local(profile, residues, band);
                best = found.Score > best.Score ? HitOf(room.Profile, found, offset, first) : best;
            }
        }

        if (best.Score < MinScoreOfPiece)
        {
            return null;
        }

        var before = BestBetween(
            room with
            {
                End = best.Start,
                EndColumn = best.FirstColumn,
            },
            best.Start - (Translation.CodonLength * best.FirstColumn),
            frames
        );
        var after = BestBetween(
            room with
            {
                Start = best.End,
                FirstColumn = best.EndColumn,
            },
            best.End - (Translation.CodonLength * best.EndColumn),
            frames
        );
        best = before is { } left ? Joined(left, best, MendingCost) : best;
        return (after is { } right ? Joined(best, right, MendingCost) : best) with { IsReverse = room.IsReverse };
    }

    private static bool AreOnOneStrand(GeneHit one, GeneHit other) =>
        (one.Profile, one.IsReverse) == (other.Profile, other.IsReverse);

    private static bool Continues(GeneHit gene, GeneHit piece) =>
        AreOnOneStrand(gene, piece)
        && piece.End > gene.End
        && piece.EndColumn > gene.EndColumn
        && piece.FirstColumn >= gene.EndColumn - MaxSharedColumns
        && piece.Start - gene.End <= MaxInsertion + (Translation.CodonLength * (piece.FirstColumn - gene.EndColumn));
}
