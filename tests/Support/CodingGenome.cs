using System.Text;

namespace Bwtbin.Tests.Support;

/// <summary>A random genome of whole genes, each with a Shine–Dalgarno site and a liking for some codons.</summary>
internal sealed class CodingGenome
{
    private readonly StringBuilder text = new();
    private readonly Random random;
    private readonly Families bases;

    public CodingGenome(int seed, int genes, bool readsTga = false)
    {
        (random, bases) = (new Random(seed), new Families(seed, isNucleotide: true));
        var codons = "GCT GCA GAA GAA GAT AAA AAA CTG CTG ATT ATC GTT GGT GGC ACC AGC CGT CCG CAG AAC TTT TAT ATG"
            .Split(' ')
            .Append(readsTga ? "TGA" : "TGG")
            .ToArray();
        for (var i = 0; i < genes; i++)
        {
            var body = Enumerable.Range(0, random.Next(100, 500)).Select(_ => codons[random.Next(codons.Length)]);
            Genes.Add(Add($"ATG{string.Concat(body)}TAA", lead: $"TAAGGAGG{bases.Random(7)}"));
        }
    }

    public List<(int Start, int End, bool IsReverse)> Genes { get; } = [];

    public string Letters => text + new string('T', 20);

    /// <summary>Appends some DNA on either strand, between spacers, and says where.</summary>
    public (int Start, int End, bool IsReverse) Add(string gene, string lead = "")
    {
        var (isReverse, whole) = (random.Next(2) == 0, $"{bases.Random(40)}{lead}{gene}{bases.Random(40)}");
        var start = text.Length + 40 + (isReverse ? 0 : lead.Length);
        text.Append(isReverse ? Naive.ReverseComplement(whole) : whole);
        return (start, start + gene.Length, isReverse);
    }
}
