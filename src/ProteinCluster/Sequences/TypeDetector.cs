using System.Buffers;
using System.Text;
using Bwtbin.Index.Execution;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>Tells proteins from nucleotides by their letters, for a whole set and for the strays within it.</summary>
internal static class TypeDetector
{
    // Even a protein as low in complexity as collagen has far fewer of the bases' letters,
    // and a poor read has far more.
    private const double NucleotideFraction = 0.9;

    // A third of a protein's letters are no nucleotide code at all.
    private const double MinProteinOnlyFraction = 0.1;

    // No protein of this length is made of the bases' letters alone.
    private const int MinGeneLength = 100;

    private static readonly SearchValues<byte> Bases = SearchValues.Create("ACGTUNacgtun"u8);
    private static readonly SearchValues<byte> ProteinOnly = SearchValues.Create("EFIJLOPQZefijlopqz"u8);
    private static readonly SearchValues<byte> NoLetters = SearchValues.Create("*.-~?"u8);

    public static SequenceType TypeOf(SequenceSet set)
    {
        var (bases, letters) = (0L, 0L);
        for (var record = 0; record < set.Count; record++)
        {
            var own = set.LettersOf(record);
            var isPlain = !own.ContainsAnyExcept(Bases);
            bases += isPlain ? own.Length : own.CountAny(Bases);
            letters += own.Length - (isPlain ? 0 : own.CountAny(NoLetters));

            // The rest could not make up for so many other letters.
            if (letters - bases > (1 - NucleotideFraction) * set.Letters)
            {
                return SequenceType.Protein;
            }
        }

        return bases >= NucleotideFraction * letters ? SequenceType.Nucleotide : SequenceType.Protein;
    }

    /// <summary>Warns of records that are plainly of the other type.</summary>
    public static void ReportStrays(SequenceSet set, SequenceType type, RunContext run)
    {
        var isProtein = type == SequenceType.Protein;
        var strays = Enumerable
            .Range(0, set.Count)
            .Where(record => isProtein ? IsGene(set.LettersOf(record)) : IsProtein(set.LettersOf(record)))
            .ToList();
        if (strays.Count > 0)
        {
            var (theirs, taken) = isProtein ? ("nucleotides", "proteins") : ("proteins", "nucleotides");
            run.Warn(
                $"{strays.Count:N0} records look like {theirs}, "
                    + $"first '{Encoding.UTF8.GetString(set.IdOf(strays[0]))}', "
                    + $"but all are clustered as {taken}. Cluster the two kinds apart."
            );
        }
    }

    private static bool IsProtein(ReadOnlySpan<byte> letters) =>
        letters.CountAny(ProteinOnly) > MinProteinOnlyFraction * letters.Length;

    public static bool IsGene(ReadOnlySpan<byte> letters) =>
        letters.Length >= MinGeneLength && !letters.ContainsAnyExcept(Bases) && letters.ContainsAnyExcept(letters[0]);
}
