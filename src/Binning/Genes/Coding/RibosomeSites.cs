using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>
/// The Shine–Dalgarno sites before a start. A site is a part of AGGAGG, and its kind is how strongly that binds and how
/// far it lies from the start. A set of kinds is a bit for each.
/// </summary>
internal static class RibosomeSites
{
    public const int Kinds = 32;

    private const string Motif = "AGGAGG";
    private const int Words = 1 << (2 * 6);
    private const int Reach = 20;
    private const int MinLength = 3;

    // From the weakest on. X is any other base.
    private static readonly string[][] Strengths =
    [
        ["AGG", "GGA", "GAG"],
        ["AGXAG", "GGXGG", "AGGXG", "GXAGG", "GGAXG", "AXGAG"],
        ["AGXAGG", "AGGXGG"],
        ["AGGA"],
        ["GGAG", "GAGG"],
        ["AGGAG"],
        ["GGAGG"],
        ["AGGAGG"],
    ];

    // The bases between a site and the start, from the least usual on.
    private static readonly (int Least, int Most)[] Spacers = [(13, 15), (3, 4), (11, 12), (5, 10)];

    // By the bases between a word of six and the start, then by that word.
    private static readonly uint[] KindsOfWords = Table();

    public static uint Before(byte[] codes, int start)
    {
        var (kinds, word, table) = (0u, 0, KindsOfWords);
        var first = Math.Max(0, start - Reach);
        for (var at = first; at < start; at++)
        {
            word = ((word << Dna.CodeBits) | codes[at]) & (Words - 1);
            kinds |= at - first >= Motif.Length - 1 ? table[((start - 1 - at) * Words) + word] : 0;
        }

        return kinds;
    }

    private static uint[] Table()
    {
        var table = new uint[Reach * Words];
        var sitesOfMatches = Enumerable
            .Range(0, 1 << Motif.Length)
            .Select(matches => SitesIn(matches).ToList())
            .ToList();
        var motif = CodedStrand.WordOf(Motif);
        for (var word = 0; word < Words; word++)
        {
            var matches = 0;
            for (var i = 0; i < Motif.Length; i++)
            {
                matches |=
                    (((word ^ motif) >> ((Motif.Length - 1 - i) * Dna.CodeBits)) & Dna.CodeMask) == 0 ? 1 << i : 0;
            }

            foreach (var (strength, after) in sitesOfMatches[matches])
            {
                foreach (var (spacer, (least, most)) in Spacers.Index())
                {
                    for (var gap = Math.Max(0, least - after); gap <= most - after; gap++)
                    {
                        table[(gap * Words) + word] |= 1u << ((strength * Spacers.Length) + spacer);
                    }
                }
            }
        }

        return table;
    }

    /// <summary>The sites in a word that has some of the motif's bases, each with the bases that follow it.</summary>
    private static IEnumerable<(int Strength, int After)> SitesIn(int matches)
    {
        var matched = string.Concat(Motif.Select((letter, i) => ((matches >> i) & 1) != 0 ? letter : 'X'));
        for (var start = 0; start + MinLength <= Motif.Length; start++)
        {
            for (var end = start + MinLength; end <= Motif.Length && matched[start] != 'X'; end++)
            {
                var part = matched[start..end];
                if (Array.FindIndex(Strengths, parts => parts.Contains(part)) is >= 0 and var strength)
                {
                    yield return (strength, Motif.Length - end);
                }
            }
        }
    }
}
