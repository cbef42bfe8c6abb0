using Bwtbin.Index.Bits;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// Finds rRNAs by their profiles, of which bacteria and archaea each have one for 5S, 16S and 23S: a word, then its
/// extension without gaps, then Smith–Waterman in a band. The pieces that an intron makes are chained.
/// </summary>
internal sealed class RibosomalRnas
{
    private const int WordLength = 11;
    private const int WordsOfProfile = 3000;
    private const int Buckets = 1 << 16;

    // All scores are in half bits.
    private const int MaxScoreOfBase = 4;
    private const int MinUngappedScore = 40;
    private const int MinUngappedScoreOfLong = 72;
    private const int MaxDrop = 14;
    private const int MinScore = 62;

    // A part of a long rRNA is shown from this score, lest stray copies of a conserved helix be.
    private const int MinScoreOfPart = 120;

    // The band reaches over this fraction of a profile, for the helices that lineages have gained and lost.
    private const double ReachOfBand = 0.07;
    private const int MaxIntron = 2500;
    private const int MaxSharedColumns = 60;

    // The ends of an rRNA are its least conserved part. An alignment that leaves out no more is taken to reach them.
    private const int MaxUnaligned = 60;

    // An end is missing if the alignment leaves out this fraction of the rRNA there.
    private const double MaxShareUnaligned = 0.15;

    // Only the 5S is shorter. The others have longer conserved stretches, and cost more to align.
    private const int ShortRna = 200;

    private static readonly byte[] ResidueOfBase = [.. "ACGT".Select(Residues.CodeOf)];

    private static readonly Lazy<RibosomalRnas> Carried = new(() => new RibosomalRnas(ProfileFile.Carried("rnas.br")));

    private readonly List<NamedProfile> families;
    private readonly ulong[] isWord = new ulong[1 << ((WordLength * Dna.CodeBits) - Word.Shift)];
    private readonly List<(int Word, int Family, int Column, int Next)> words = [default];

    // By the low bits of a word, the last entry that has those. Each entry leads to the one before.
    private readonly int[] heads = new int[Buckets];

    public RibosomalRnas(List<NamedProfile> families)
    {
        this.families = families;
        foreach (var (number, family) in families.Index())
        {
            foreach (var (word, column) in BestWords(family.Profile))
            {
                words.Add((word, number, column, heads[word % Buckets]));
                heads[word % Buckets] = words.Count - 1;
                isWord[word >> Word.Shift] |= 1UL << word;
            }
        }
    }

    /// <summary>Those that <c>benchmarks/models</c> derived.</summary>
    public static RibosomalRnas BuiltIn => Carried.Value;

    /// <summary>Bases as the residues that have their letters, so that the aligner of proteins takes them.</summary>
    public static byte[] ResiduesOf(ReadOnlySpan<byte> codes) =>
        Array.ConvertAll(codes.ToArray(), code => ResidueOfBase[code]);

    /// <summary>The rRNAs of a strand, each by the profile that fits it best.</summary>
    public List<Gene> Find(CodedStrand strand, Aligner aligner)
    {
        var chains = new List<ProfileHit>();
        foreach (var piece in PiecesIn(strand.Codes, aligner).OrderBy(own => (own.Profile, own.Alignment.TargetStart)))
        {
            if (chains is [.., var (profile, last)] && profile == piece.Profile && Continues(last, piece.Alignment))
            {
                var next = piece.Alignment;
                chains[^1] = new(
                    profile,
                    last with
                    {
                        Score = last.Score + next.Score,
                        QueryEnd = next.QueryEnd,
                        TargetEnd = next.TargetEnd,
                    }
                );
            }
            else
            {
                chains.Add(piece);
            }
        }

        var kept = new List<Gene>();
        foreach (var chain in chains.OrderByDescending(chain => chain.Alignment.Score))
        {
            var gene = GeneOf(chain, strand);
            if (
                (gene.IsWhole || chain.Alignment.Score >= MinScoreOfPart)
                && !kept.Exists(other => 2 * other.SharedWith(gene) > gene.Length)
            )
            {
                kept.Add(gene);
            }
        }

        return kept;
    }

    private static bool Continues(PairAlignment chain, PairAlignment piece) =>
        piece.QueryStart >= chain.QueryEnd - Math.Min(MaxSharedColumns, chain.QuerySpan / 2)
        && piece.TargetStart - chain.TargetEnd <= MaxIntron;

    /// <summary>The words that score best anywhere in a profile, from the highest score down.</summary>
    private static List<(int Word, int Column)> BestWords(Profile profile)
    {
        var (found, bestBefore) = (new List<(int, int)>(), new int[profile.Length + 1]);
        for (var column = 0; column < profile.Length; column++)
        {
            bestBefore[column + 1] = bestBefore[column] + profile[column, profile.Consensus[column]];
        }

        for (var score = MaxScoreOfBase * WordLength; score > 0 && found.Count < WordsOfProfile; score--)
        {
            for (var start = 0; start + WordLength <= profile.Length; start++)
            {
                Extend(start, start, word: 0, score);
            }
        }

        return found;

        void Extend(int start, int column, int word, int missing)
        {
            var end = start + WordLength;
            if (column == end && missing == 0)
            {
                found.Add((word, start));
            }

            for (
                var code = 0;
                code < Dna.Size && column < end && missing <= bestBefore[end] - bestBefore[column];
                code++
            )
            {
                Extend(
                    start,
                    column + 1,
                    (word << Dna.CodeBits) | code,
                    missing - profile[column, ResidueOfBase[code]]
                );
            }
        }
    }

    private static int UngappedScore(Profile profile, int column, byte[] codes, int position)
    {
        var (best, residues) = (0, ResidueOfBase);
        var after = Math.Min(profile.Length - column, codes.Length - position);
        for (int i = 0, score = 0; i < after && score > best - MaxDrop; i++)
        {
            best = Math.Max(best, score += profile[column + i, residues[codes[position + i]]]);
        }

        for (int i = 1, score = best; i <= Math.Min(column, position) && score > best - MaxDrop; i++)
        {
            best = Math.Max(best, score += profile[column - i, residues[codes[position - i]]]);
        }

        return best;
    }

    private List<ProfileHit> PiecesIn(byte[] codes, Aligner aligner)
    {
        var (pieces, reached, filter) = (new List<ProfileHit>(), new int[families.Count], isWord);
        for (int end = 1, word = 0; end <= codes.Length; end++)
        {
            word = ((word << Dna.CodeBits) | codes[end - 1]) & ((1 << (WordLength * Dna.CodeBits)) - 1);
            if (((filter[word >> Word.Shift] >> word) & 1) == 0 || end < WordLength)
            {
                continue;
            }

            var start = end - WordLength;
            for (var i = heads[word % Buckets]; i > 0; i = words[i].Next)
            {
                var (own, family, column, _) = words[i];
                var profile = families[family].Profile;
                if (
                    own == word
                    && start >= reached[family]
                    && UngappedScore(profile, column, codes, start)
                        >= (profile.Length > ShortRna ? MinUngappedScoreOfLong : MinUngappedScore)
                )
                {
                    var (reach, diagonal) = ((int)(ReachOfBand * profile.Length), start - column);
                    var first = Math.Max(reached[family], diagonal - reach);
                    var target = ResiduesOf(
                        codes.AsSpan(first..Math.Min(codes.Length, diagonal + profile.Length + reach))
                    );
                    var found = aligner.Local(profile, target, Band.Around(diagonal - first, reach));
                    found = found with { TargetStart = first + found.TargetStart, TargetEnd = first + found.TargetEnd };
                    reached[family] = found.Score >= MinScore ? Math.Max(end, found.TargetEnd) : reached[family];
                    pieces.AddRange(found.Score >= MinScore ? [new ProfileHit(family, found)] : []);
                }
            }
        }

        return pieces;
    }

    private Gene GeneOf(ProfileHit chain, CodedStrand strand)
    {
        var ((name, profile), found) = (families[chain.Profile], chain.Alignment);
        var (before, after) = (found.QueryStart, profile.Length - found.QueryEnd);
        var (start, end) = (found.TargetStart - before, found.TargetEnd + after);
        var tolerance = Math.Min(MaxUnaligned, profile.Length / 10);
        var gene = new Gene(
            GeneType.RibosomalRna,
            before <= MaxUnaligned ? Math.Max(0, start) : found.TargetStart,
            after <= MaxUnaligned ? Math.Min(strand.Length, end) : found.TargetEnd,
            strand.IsReverse,
            found.Score / 2f
        )
        {
            Product = name,
            LacksStart = start < -tolerance || before > Math.Max(MaxUnaligned, MaxShareUnaligned * profile.Length),
            LacksEnd =
                end > strand.Length + tolerance || after > Math.Max(MaxUnaligned, MaxShareUnaligned * profile.Length),
        };
        return gene.OnContig(strand.Length);
    }
}
