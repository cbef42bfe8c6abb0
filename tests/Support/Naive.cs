using System.Text.RegularExpressions;

namespace Bwtbin.Tests.Support;

/// <summary>A suffix of one of the indexed strings, and the symbol before it.</summary>
internal sealed record Suffix(string Text, int String, int Read, char Before);

/// <summary>The definitions, written out with strings and dictionaries.</summary>
internal static partial class Naive
{
    public static string Normalize(string read) => read.ToUpperInvariant().Replace('U', 'T');

    /// <summary>
    /// By the table in the order that textbooks have it, with TGA as tryptophan and other stops as X.
    /// </summary>
    public static char Translate(string codon) =>
        codon.All("TCAG".Contains)
            ? "FFLLSSSSYYXXCCWWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"[
                codon.Aggregate(0, (number, letter) => (4 * number) + "TCAG".IndexOf(letter, StringComparison.Ordinal))
            ]
            : 'X';

    /// <summary>Each residue takes its codons in turn, but for TGA.</summary>
    public static string GeneOf(string protein)
    {
        var codons = from a in "ACGT" from b in "ACGT" from c in "ACGT" select $"{a}{b}{c}";
        var byResidue = codons.Where(codon => codon != "TGA").ToLookup(Translate);
        return string.Concat(
            protein.Select((residue, i) => byResidue[residue].ElementAt(i % byResidue[residue].Count()))
        );
    }

    public static string ReverseComplement(string text) =>
        string.Concat(text.Reverse().Select(letter => "TGCAN"["ACGTN".IndexOf(letter, StringComparison.Ordinal)]));

    public static int EditDistance(string one, string other)
    {
        var row = Enumerable.Range(0, other.Length + 1).ToArray();
        foreach (var letter in one)
        {
            var above = row;
            row = new int[above.Length];
            row[0] = above[0] + 1;
            for (var j = 1; j < row.Length; j++)
            {
                row[j] = Math.Min(above[j - 1] + (letter == other[j - 1] ? 0 : 1), Math.Min(above[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }

    public static string Canonical(string kmer)
    {
        var other = ReverseComplement(kmer);
        return string.CompareOrdinal(other, kmer) < 0 ? other : kmer;
    }

    public static IEnumerable<string> Pieces(string read) =>
        Bases().Matches(Normalize(read)).Select(match => match.Value);

    public static IEnumerable<string> Kmers(string read, int k) =>
        Pieces(read)
            .SelectMany(piece =>
                Enumerable.Range(0, Math.Max(0, piece.Length - k + 1)).Select(start => piece.Substring(start, k))
            );

    public static Dictionary<string, int> Counts(IEnumerable<string> reads, int k) =>
        reads.SelectMany(read => Kmers(read, k)).CountBy(Canonical).ToDictionary();

    /// <summary>The rows of the BWT: all suffixes of all pieces and their reverse complements, sorted.</summary>
    public static List<Suffix> Rows(string[] reads) =>
        [
            .. reads
                .SelectMany(
                    (letters, read) =>
                        Pieces(letters)
                            .SelectMany(piece => new[] { (Text: piece, read), (Text: ReverseComplement(piece), read) })
                )
                .SelectMany(
                    (whole, number) =>
                        Enumerable
                            .Range(0, whole.Text.Length + 1)
                            .Select(start => new Suffix(
                                whole.Text[start..],
                                number,
                                whole.read,
                                start == 0 ? '$' : whole.Text[start - 1]
                            ))
                )
                .OrderBy(suffix => suffix.Text, StringComparer.Ordinal),
        ];

    /// <summary>The rows of each string that occurs at least twice.</summary>
    public static IEnumerable<(string Text, int Start, List<Suffix> Rows)> Repeats(List<Suffix> rows) =>
        rows.SelectMany(
                (suffix, row) =>
                    Enumerable.Range(0, suffix.Text.Length + 1).Select(length => (Text: suffix.Text[..length], row))
            )
            .GroupBy(prefix => prefix.Text, prefix => prefix.row)
            .Where(group => group.Count() > 1)
            .Select(group => (group.Key, group.First(), group.Select(row => rows[row]).ToList()));

    public static char After(Suffix suffix, string prefix) =>
        suffix.Text.Length > prefix.Length ? suffix.Text[prefix.Length] : '$';

    public static bool Differ(IEnumerable<char> neighbours) =>
        neighbours.Contains('$') || neighbours.Distinct().Count() > 1;

    /// <summary>Components by flooding, numbered from 1 in order of their first reads.</summary>
    public static int[] Components(ReadCase sample, bool strandSpecific = false, bool joinMates = false)
    {
        var keys = sample
            .Reads.Select(
                (letters, read) =>
                    Kmers(letters, sample.K)
                        .Select(kmer => strandSpecific ? kmer : Canonical(kmer))
                        .Append($"pair {(joinMates ? Math.Min(read, sample.MateOf(read)) : read)}")
                        .ToArray()
            )
            .ToArray();
        var readsOfKey = keys.SelectMany((own, read) => own.Select(key => (key, read)))
            .ToLookup(entry => entry.key, entry => entry.read);
        var labels = new int[keys.Length];
        var count = 0;
        var seen = new HashSet<string>();
        for (var first = 0; first < keys.Length; first++)
        {
            count += labels[first] == 0 ? 1 : 0;
            for (var pending = new Stack<int>([first]); pending.TryPop(out var read);)
            {
                if (labels[read] == 0)
                {
                    labels[read] = count;
                    keys[read].Where(seen.Add).SelectMany(key => readsOfKey[key]).ToList().ForEach(pending.Push);
                }
            }
        }

        return labels;
    }

    public static bool[] Filter(string[] reads, int k, int minCount)
    {
        var counts = Counts(reads, k);
        return [.. reads.Select(read => Kmers(read, k).Any(kmer => counts[Canonical(kmer)] >= minCount))];
    }

    [GeneratedRegex("[ACGT]+")]
    private static partial Regex Bases();
}
