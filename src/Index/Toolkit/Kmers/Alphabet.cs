namespace Bwtbin.Index.Kmers;

/// <summary>Residues in classes that count as one letter.</summary>
internal sealed class Alphabet
{
    public const int None = -1;

    /// <summary>A residue's code is its letter's place from A to Z.</summary>
    public const int Letters = 26;

    /// <param name="classes">The letters of each class, with a space between classes.</param>
    public Alphabet(string classes)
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

    public int Size { get; }

    /// <summary>Each residue's class, or <see cref="None"/>.</summary>
    public int[] Classes { get; }

    /// <summary>One over the chance that two residues of some sequences fall in one class.</summary>
    public double EffectiveSize(IEnumerable<byte[]> sequences)
    {
        const double MinLetters = 2;
        var counts = Enumerable.Repeat(1.0, Size + 1).ToArray();
        foreach (var sequence in sequences)
        {
            foreach (var code in sequence)
            {
                counts[Classes[code] + 1]++;
            }
        }

        return Math.Max(MinLetters, Math.Pow(counts.Skip(1).Sum(), 2) / counts.Skip(1).Sum(count => count * count));
    }
}
