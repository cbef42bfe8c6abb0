using Bwtbin.ProteinCluster.Alignment;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Benchmarks.Models;

/// <summary>
/// Makes a family's next profile from its members, as PSI-BLAST does (Altschul et al. 1997): each is aligned to the
/// last profile, weighted by how unusual it is, and BLOSUM62 supplies pseudocounts.
/// </summary>
/// <param name="background">The frequency of each residue, by its code.</param>
internal sealed class ProfileBuilder(double[] background)
{
    private const byte Gap = Residues.Count;
    private const double Pseudocounts = 7;
    private const double MinOccupancy = 0.5;
    private const int LowestScore = -7;

    public Profile Refined(Profile last, IEnumerable<byte[]> members)
    {
        var counts = CountsOf(RowsOf(last, members));
        counts.RemoveAll(column => column[Gap] > (1 - MinOccupancy) * column.Sum());
        var diversity = counts.Select(column => Profile.AminoAcids.Count(residue => column[residue] > 0) - 1.0);
        var observations = diversity.DefaultIfEmpty().Average();
        return new Profile([.. counts.SelectMany(column => ScoresOf(column, observations))]);
    }

    /// <summary>By member, its residue in each column of a profile.</summary>
    public static List<byte[]> RowsOf(Profile profile, IEnumerable<byte[]> members)
    {
        var aligner = new Aligner(Scoring.Blosum62);
        return [.. members.Select(RowOf)];

        byte[] RowOf(byte[] member)
        {
            var row = Enumerable.Repeat(Gap, profile.Length).ToArray();
            var reach = (int)(Aligner.MaxCells / profile.Length / 4);
            var band = Band.Whole(profile.Length, member.Length).Intersection(Band.Around(0, reach));
            aligner.Local(profile, member, band, row);
            return row;
        }
    }

    /// <summary>By column, the weight of each residue, and last that of gaps.</summary>
    public static List<double[]> CountsOf(List<byte[]> rows)
    {
        var weights = WeightsOf(rows, rows[0].Length);
        return [.. Enumerable.Range(0, rows[0].Length).Select(CountsIn)];

        double[] CountsIn(int column)
        {
            var own = new double[Gap + 1];
            foreach (var (row, weight) in rows.Zip(weights))
            {
                own[Profile.AminoAcids.Contains(row[column]) ? row[column] : Gap] += weight;
            }

            return own;
        }
    }

    /// <summary>With the background of some proteins.</summary>
    public static ProfileBuilder For(IEnumerable<byte[]> proteins)
    {
        var counts = new double[Residues.Count];
        foreach (var protein in proteins)
        {
            Array.ForEach(protein, residue => counts[residue]++);
        }

        return new ProfileBuilder(Array.ConvertAll(counts, count => count / counts.Sum()));
    }

    /// <summary>Each column shares one vote among its kinds of residue (Henikoff and Henikoff 1994).</summary>
    private static double[] WeightsOf(List<byte[]> rows, int columns)
    {
        var weights = new double[rows.Count];
        for (var column = 0; column < columns; column++)
        {
            var counts = new int[Gap + 1];
            rows.ForEach(row => counts[row[column]]++);
            var kinds = counts.Count(count => count > 0);
            foreach (var (i, row) in rows.Index())
            {
                weights[i] += row[column] == Gap ? 0 : 1.0 / (kinds * counts[row[column]]);
            }
        }

        return weights;
    }

    private IEnumerable<sbyte> ScoresOf(double[] counts, double observations)
    {
        var total = counts.Sum() - counts[Gap];
        return Profile.AminoAcids.Select(residue =>
        {
            var substituted = Profile.AminoAcids.Sum(seen => counts[seen] / total * ChanceOf(residue, seen));
            var chance = ((observations * counts[residue] / total) + (Pseudocounts * substituted))
                / (observations + Pseudocounts);
            return (sbyte)Math.Max(LowestScore, Math.Round(2 * Math.Log2(chance / background[residue])));
        });
    }

    private double ChanceOf(byte residue, byte inPlaceOf) =>
        background[residue] * Profile.OddsOf(Scoring.Blosum62[residue, inPlaceOf])
        / Profile.AminoAcids.Sum(other => background[other] * Profile.OddsOf(Scoring.Blosum62[other, inPlaceOf]));
}
