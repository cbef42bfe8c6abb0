namespace Bwtbin.Index.Kmers;

/// <summary>Residues in classes that count as one letter.</summary>
internal sealed class Alphabet
{
    public const int None = -1;

    /// <summary>A residue's code is its letter's place from A to Z.</summary>
    public const int Letters = 26;

    private Alphabet(string classes)
    {
        var members = classes.Split(' ');
        Size = members.Length;
        Classes =
        [
            .. Enumerable
                .Range(0, Letters)
                .Select(code =>
                    Array.FindIndex(members, letters => letters.Contains((char)('A' + code), StringComparison.Ordinal))
                ),
        ];
    }

    public static Alphabet Bases { get; } = new("A C G T");

    public static Alphabet AminoAcids { get; } = new("A C D E F G H I K L M N P Q R S T V W Y");

    /// <summary>Linclust's 13 letters.</summary>
    public static Alphabet Linclust { get; } = new("AST CU DNB EQZ FY G H IV KRO LMJ P W X");

    /// <summary>Clusterize's 10 letters.</summary>
    public static Alphabet Clusterize { get; } = new("AST CU DENB FY G H ILMVJ KQRO P W");

    public int Size { get; }

    /// <summary>Each residue's class, or <see cref="None"/>.</summary>
    public int[] Classes { get; }

    /// <summary>One over the chance that two residues of some sequences fall in one class.</summary>
    public double EffectiveSize(IEnumerable<byte[]> sequences)
    {
        const double Least = 2;
        var counts = Enumerable.Repeat(1.0, Size + 1).ToArray();
        foreach (var sequence in sequences)
        {
            foreach (var code in sequence)
            {
                counts[Classes[code] + 1]++;
            }
        }

        return Math.Max(Least, Math.Pow(counts.Skip(1).Sum(), 2) / counts.Skip(1).Sum(count => count * count));
    }
}
