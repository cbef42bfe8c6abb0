using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// Scores of pairs of residues, and gaps that cost <see cref="GapOpen"/> for the first position and
/// <see cref="GapExtend"/> for each further one.
/// </summary>
internal sealed class Scoring
{
    private const int UnknownScore = -1;

    private readonly sbyte[] scores = new sbyte[Residues.Count << Residues.CodeBits];
    private readonly byte[] identities = new byte[Residues.Count << Residues.CodeBits];
    private readonly byte[] selfScores = new byte[ResidueTable.Size];
    private readonly byte[] ceilings = new byte[ResidueTable.Size];

    private Scoring(
        SequenceType type,
        int gapOpen,
        int gapExtend,
        Func<char, char, int> scoreOf,
        bool matchesAmbiguous = false
    )
    {
        Residues = Residues.Of(type);
        GapOpen = gapOpen;
        GapExtend = gapExtend;
        for (byte first = 0; first < Residues.Count; first++)
        {
            for (byte second = 0; second < Residues.Count; second++)
            {
                var isMatch = matchesAmbiguous ? Residues.AreCompatible(first, second) : Residues.Match(first, second);
                scores[PlaceOf(first, second)] = (sbyte)scoreOf(Residues.LetterOf(first), Residues.LetterOf(second));
                identities[PlaceOf(first, second)] = (byte)(isMatch ? 1 : 0);
            }

            selfScores[first] = (byte)Math.Max(0, this[first, first]);
        }

        Largest = scores.Max(score => Math.Abs(score));
        MinSelfScore = this[Residues.CodeOf('A'), Residues.CodeOf('A')];
        for (var residue = 0; residue < Residues.Count; residue++)
        {
            ceilings[residue] = (byte)Math.Max(MinSelfScore, Row(residue).ToArray().Max());
        }
    }

    public static Scoring Blosum62 { get; } =
        new(SequenceType.Protein, gapOpen: 11, gapExtend: 1, (a, b) =>
            Lookup(Matrices.Blosum62, Matrices.Blosum62Letters, a, b)
        );

    /// <summary>BLASTN's scores.</summary>
    public static Scoring Nucleotides { get; } =
        new(SequenceType.Nucleotide, gapOpen: 7, gapExtend: 2, OfBases(match: 2, transition: -3, transversion: -3));

    /// <summary>Clusterize's scores for proteins. As in DECIPHER, compatible ambiguity codes are identical.</summary>
    public static Scoring Pfasum50 { get; } =
        new(
            SequenceType.Protein,
            gapOpen: 12,
            gapExtend: 2,
            (a, b) => Lookup(Matrices.Pfasum50, Matrices.Pfasum50Letters, a, b),
            matchesAmbiguous: true
        );

    /// <summary>Clusterize's scores for nucleotides, in which a transition costs nothing.</summary>
    public static Scoring Transitions { get; } =
        new(
            SequenceType.Nucleotide,
            gapOpen: 12,
            gapExtend: 2,
            OfBases(match: 3, transition: 0, transversion: -3),
            matchesAmbiguous: true
        );

    public Residues Residues { get; }

    public int GapOpen { get; }

    public int GapExtend { get; }

    /// <summary>The most that one pair adds or takes away.</summary>
    public int Largest { get; }

    /// <summary>The least that a residue adds to a <see cref="Ceiling"/>.</summary>
    public int MinSelfScore { get; }

    public int this[byte first, byte second] => scores[PlaceOf(first, second)];

    /// <summary>1 if two residues count as identical, and otherwise 0.</summary>
    public int Identity(byte first, byte second) => identities[PlaceOf(first, second)];

    /// <summary>The score of some known residues against themselves.</summary>
    public int SelfScore(ReadOnlySpan<byte> residues) => (int)new ResidueTable(selfScores).Sum(residues);

    /// <summary>No alignment of some residues scores more.</summary>
    public long Ceiling(ReadOnlySpan<byte> residues) => new ResidueTable(ceilings).Sum(residues);

    public ReadOnlySpan<sbyte> Row(int residue) => scores.AsSpan(residue << Residues.CodeBits, 1 << Residues.CodeBits);

    public int Gap(int length) => length == 0 ? 0 : GapOpen + ((length - 1) * GapExtend);

    private static int PlaceOf(byte first, byte second) => (first << Residues.CodeBits) + second;

    private static Func<char, char, int> OfBases(int match, int transition, int transversion) =>
        (first, second) =>
            !AreBases(first, second) ? UnknownScore
            : first == second ? match
            : (first is 'A' or 'G') == (second is 'A' or 'G') ? transition
            : transversion;

    private static bool AreBases(char first, char second) =>
        first is 'A' or 'C' or 'G' or 'T' && second is 'A' or 'C' or 'G' or 'T';

    private static int Lookup(ReadOnlySpan<sbyte> triangle, string letters, char first, char second)
    {
        var a = RowOf(first);
        var b = RowOf(second);
        return Math.Min(a, b) < 0
            ? UnknownScore
            : triangle[(Math.Max(a, b) * (Math.Max(a, b) + 1) / 2) + Math.Min(a, b)];

        // Selenocysteine and pyrrolysine score as the residues that they derive from.
        int RowOf(char letter) =>
            letters.IndexOf(
                letter switch
                {
                    'U' => 'C',
                    'O' => 'K',
                    _ => letter,
                },
                StringComparison.Ordinal
            );
    }
}
