using System.Text;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Tests.Support;

/// <summary>Seeded random proteins or genes, and their mutants.</summary>
internal sealed class Families(int seed, bool isNucleotide = false)
{
    private readonly Random random = new(seed);
    private readonly string letters = isNucleotide ? "ACGT" : "ACDEFGHIKLMNPQRSTVWY";

    public static SequenceSet SetOf(IEnumerable<string> sequences) =>
        new(
            add =>
                sequences
                    .Index()
                    .ToList()
                    .ForEach(record =>
                        add(Encoding.ASCII.GetBytes($"s{record.Index}"), Encoding.ASCII.GetBytes(record.Item))
                    ),
            new RunContext()
        );

    public string Random(int length) => new(random.GetItems<char>(letters, length));

    public string Mutate(string parent, double rate, int indels = 0)
    {
        var child = new StringBuilder(
            string.Concat(
                parent.Select(letter => random.NextDouble() < rate ? letters[random.Next(letters.Length)] : letter)
            )
        );
        for (var indel = 0; indel < indels && child.Length > 12; indel++)
        {
            _ =
                random.Next(2) == 0
                    ? child.Remove(random.Next(child.Length - 9), random.Next(1, 9))
                    : child.Insert(random.Next(child.Length), Random(random.Next(1, 9)));
        }

        return child.ToString();
    }

    /// <summary>Families whose members lie at every distance from their founder, up to a rate of change.</summary>
    public string[] Mixed(int families, int size, double rate) =>
        [
            .. Enumerable
                .Range(0, families)
                .Select(_ => Random(random.Next(80, 200)))
                .SelectMany(founder =>
                    Enumerable.Range(0, size).Select(_ => Mutate(founder, rate * random.NextDouble(), random.Next(2)))
                )
                .Distinct(),
        ];
}
