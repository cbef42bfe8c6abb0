using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// The alleles that a read or a unitig has: the number of each site above the code of its base, sorted.
/// </summary>
internal readonly record struct Genotype(int[] Alleles)
{
    public static int SiteOf(int allele) => allele >> Dna.CodeBits;

    /// <summary>Of some alleles in any order. A site with two bases is a repeat, and is left out.</summary>
    public static Genotype Of(IEnumerable<int> alleles)
    {
        int[] all = [.. alleles.Distinct().Order()];
        return new([.. all.Where((_, i) => !IsShared(i, i - 1) && !IsShared(i, i + 1))]);

        bool IsShared(int i, int other) => (uint)other < all.Length && SiteOf(all[other]) == SiteOf(all[i]);
    }

    /// <summary>The sites that both have, and those of them where they differ.</summary>
    public (int Shared, int Conflicts) Compare(Genotype other)
    {
        var (few, many) = Alleles.Length <= other.Alleles.Length ? (Alleles, other.Alleles) : (other.Alleles, Alleles);
        var (shared, conflicts) = (0, 0);
        var rest = many.AsSpan();
        foreach (var allele in few)
        {
            var place = rest.BinarySearch(allele & ~Dna.CodeMask);
            rest = rest[(place < 0 ? ~place : place)..];
            if (rest.Length > 0 && SiteOf(rest[0]) == SiteOf(allele))
            {
                (shared, conflicts) = (shared + 1, conflicts + (rest[0] == allele ? 0 : 1));
            }
        }

        return (shared, conflicts);
    }

    /// <summary>Whether two reads differ at more sites than their errors explain.</summary>
    public bool IsOtherStrain(Genotype other, double errorRate)
    {
        var (shared, conflicts) = Compare(other);
        var expected = shared * errorRate * Tuning.Strains.MiscallsPerError;
        return conflicts > expected + (Tuning.Strains.DeviationsOfConflict * Math.Sqrt(expected)) + 0.5;
    }
}
