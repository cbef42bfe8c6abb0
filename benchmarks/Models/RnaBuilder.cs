using Bwtbin.Binning.Genes;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Alignment;

namespace Bwtbin.Benchmarks.Models;

/// <summary>
/// Derives the profiles of the rRNAs. Each starts as one gene, and takes its best hit in every genome of its domain.
/// </summary>
internal static class RnaBuilder
{
    private const int Rounds = 3;
    private const double Pseudocounts = 3;
    private const double MinOccupancy = 0.5;

    // The rrnB operon of NC_000913.3, and the first operon of NZ_CP006933.1. They start at base 1.
    private static readonly (string Name, string Genome, int First, int Last)[] Seeds =
    [
        ("5S", "Escherichia_coli", 4_171_637, 4_171_756),
        ("16S", "Escherichia_coli", 4_166_659, 4_168_200),
        ("23S", "Escherichia_coli", 4_168_641, 4_171_544),
        ("5S", "Methanobacterium_formicicum", 288_418, 288_541),
        ("16S", "Methanobacterium_formicicum", 283_388, 284_866),
        ("23S", "Methanobacterium_formicicum", 285_150, 288_400),
    ];

    public static List<NamedProfile> Build(List<SourceGenome> genomes, RunContext run)
    {
        var seeds = Array.ConvertAll(Seeds, seed => genomes.Single(genome => genome.Name == seed.Genome));
        var families = Seeds
            .Zip(
                seeds,
                (seed, genome) =>
                    new NamedProfile(seed.Name, ProfileOf([ResiduesOf(genome.Letters[(seed.First - 1)..seed.Last])]))
            )
            .ToList();
        for (var round = 0; round < Rounds; round++)
        {
            var (search, hits) = (new RibosomalRnas(families), new List<Gene>[genomes.Count]);
            run.For(
                genomes.Count,
                i =>
                {
                    var aligner = new Aligner(Scoring.Blosum62);
                    hits[i] =
                    [
                        .. CodedStrand.BothOf(genomes[i].Letters).SelectMany(strand => search.Find(strand, aligner)),
                    ];
                }
            );
            families = [.. families.Zip(seeds, Refined)];

            NamedProfile Refined(NamedProfile family, SourceGenome seed)
            {
                var members = (
                    from found in genomes.Zip(hits)
                    where found.First.Kind == seed.Kind
                    from gene in found
                        .Second.Where(own => own.Product == family.Name && own.IsWhole)
                        .OrderBy(own => -own.Score)
                        .Take(1)
                    select ResiduesOf(gene.LettersIn(found.First.Letters))
                ).ToList();
                Console.Error.WriteLine($"{family.Name} of {seed.Kind}: {members.Count} members");
                return family with { Profile = ProfileOf(ProfileBuilder.RowsOf(family.Profile, members)) };
            }
        }

        return families;
    }

    private static byte[] ResiduesOf(byte[] letters) => RibosomalRnas.ResiduesOf(CodedStrand.BothOf(letters)[0].Codes);

    /// <summary>The pseudocounts are those of sequences that differ in a quarter of their bases.</summary>
    private static Profile ProfileOf(List<byte[]> rows)
    {
        var bases = RibosomalRnas.ResiduesOf([0, 1, 2, 3]);
        return new Profile(
            [
                .. from counts in ProfileBuilder.CountsOf(rows)
                let total = bases.Sum(residue => counts[residue])
                where total >= MinOccupancy * counts.Sum()
                from residue in Profile.AminoAcids
                let share = counts[residue] / total
                let chance = ((rows.Count * share) + (Pseudocounts * (1 + (8 * share)) / 12))
                    / (rows.Count + Pseudocounts)
                select (sbyte)(
                    bases.Contains(residue) ? Math.Max(-7, Math.Round(2 * Math.Log2(Dna.Size * chance))) : 0
                ),
            ]
        );
    }
}
