using Bwtbin.Index;
using Bwtbin.Index.Kmers;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>Chooses the k-mers of each pass of Linclust.</summary>
internal static class LinclustPlan
{
    /// <summary>From this identity on, longer k-mers are sensitive enough.</summary>
    public const double HighIdentity = 0.9;

    private const int KmersPerSequence = 21;
    private const int ExtraCentres = 1;

    // A long sequence gets at least one k-mer for so many residues, so that no region goes without.
    private const int ResiduesPerKmer = 50;

    // Later passes have only the representatives, and can afford more of their k-mers.
    private const int LaterKmerFactor = 2;

    // At a high identity a second such pass finds next to nothing.
    private static readonly (int Close, int Loose) LaterPasses = (1, 2);

    // A spaced k-mer skips this fraction of its span, if the code has room.
    private const double Spacing = 0.5;

    // The length of the k-mers at a high identity and at a lower one, and the fraction of it that later passes keep.
    private static readonly (int Close, int Loose) ProteinK = (14, 10);
    private static readonly (int Close, int Loose) GeneK = (17, 13);
    private static readonly (int Numerator, int Denominator) LaterWeight = (2, 3);

    public static IEnumerable<KmerTable> Passes(Level level, LinclustOptions options)
    {
        var hasStrands = level.Database.Residues.HasStrands;
        var alphabet = hasStrands ? Alphabet.Bases : AminoAcidAlphabets.Linclust;
        var count = options.KmersPerSequence ?? KmersPerSequence;
        var perResidue = hasStrands ? options.KmersPerBase : options.KmersPerAminoAcid;
        var specific = SpecificLength(level.Database, alphabet);
        var (closeK, looseK) = hasStrands ? GeneK : ProteinK;
        var k = Math.Max(specific, level.MinIdentity >= HighIdentity ? closeK : looseK);
        var random = SplitMix.For(options.Seed, 0);
        yield return Table(
            KmerCoder.Contiguous(alphabet, k, hasStrands),
            count,
            options.AsPublished ? 0 : ExtraCentres
        );

        // Shorter k-mers are more sensitive, down to where most partners would come by chance.
        var weight = Math.Max(specific + 1, k * LaterWeight.Numerator / LaterWeight.Denominator);
        var passes = level.MinIdentity >= HighIdentity ? LaterPasses.Close : LaterPasses.Loose;
        for (var pass = 1; pass <= passes && !options.AsPublished; pass++)
        {
            yield return Table(
                new KmerCoder(
                    alphabet,
                    Pattern(weight, KmerCoder.LongestSpan(alphabet), isSpaced: pass < passes, random),
                    hasStrands
                ),
                LaterKmerFactor * count,
                ExtraCentres
            );
        }

        KmerTable Table(KmerCoder coder, int kmers, int centres) =>
            new(
                level.Database,
                level.Sequences,
                coder,
                length =>
                    (int)Math.Min(length, kmers + (length * perResidue) ?? Math.Max(kmers, length / ResiduesPerKmer)),
                centres,
                (ulong)random.Next(int.MaxValue)
            );
    }

    /// <summary>The paper's k_spec: the length at which a k-mer group holds at most one sequence by chance.</summary>
    internal static int SpecificLength(Database database, Alphabet alphabet) =>
        Math.Clamp(
            (int)(Math.Log(Math.Max(1, database.TotalLength)) / Math.Log(alphabet.EffectiveSize(database.Sample()))),
            1,
            KmerCoder.LongestSpan(alphabet)
        );

    /// <summary>
    /// A random pattern that reads the same from both ends.
    /// The last pass is not spaced, which suits the shortest sequences.
    /// </summary>
    private static string Pattern(int weight, int longest, bool isSpaced, SplitMix random)
    {
        var skipped = isSpaced ? Math.Min((int)(Spacing * weight), longest - weight) / 2 : 0;
        var half = Enumerable.Repeat('1', weight / 2).ToList();
        for (var gap = 0; gap < skipped && half.Count > 0; gap++)
        {
            half.Insert(1 + random.Next(half.Count), '0');
        }

        return string.Concat(half) + new string('1', weight % 2) + string.Concat(Enumerable.Reverse(half));
    }
}
