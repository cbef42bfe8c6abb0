using Bwtbin.Binning.Strains;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Outputs;

/// <summary>The table of <c>strains</c>, and its variants as VCF.</summary>
internal sealed class StrainTables
{
    private readonly TableWriter table;
    private readonly TableWriter? vcf;
    private readonly List<string> samples;

    /// <summary>Writes the headers.</summary>
    public StrainTables(
        TableWriter table,
        TableWriter? vcf,
        List<string> samples,
        IEnumerable<(string Name, int Length)> contigs
    )
    {
        (this.table, this.vcf, this.samples) = (table, vcf, samples);
        table.Row(
            "bin",
            "sample",
            "other",
            "compared",
            "conani",
            "popani",
            "same_strain",
            "con_snps",
            "pop_snps",
            "shares_strain",
            "shared_strains",
            "genome"
        );
        vcf?.Line($"##fileformat=VCFv4.2\n##source=bwtbin {Program.Version}");
        foreach (var (name, length) in contigs)
        {
            vcf?.Line($"##contig=<ID={name},length={length}>");
        }

        vcf?.Line("##FORMAT=<ID=GT,Number=1,Type=String,Description=\"The commonest base\">");
        vcf?.Line("##FORMAT=<ID=DP,Number=1,Type=Integer,Description=\"The reads with a base here, if five or more\">");
        vcf?.Line("##FORMAT=<ID=AD,Number=R,Type=Integer,Description=\"The reads with each allele\">");
        vcf?.Row(
            ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", .. samples.Select(Text.Flat)]
        );
    }

    public void Write(BinPileup bin, string genome, List<StrainRow> strains, RunContext run)
    {
        var present = samples.Select((_, sample) => StrainRow.In(sample, strains).ToList()).ToList();
        foreach (var (sample, other, found) in bin.CompareAll(samples.Count, run))
        {
            table.Row(
                bin.Bin,
                Text.Cell(samples[sample]),
                Text.Cell(samples[other]),
                found.Compared,
                Ani(found.ConsensusAni),
                Ani(found.PopulationAni),
                Answer(found.IsSameStrain),
                found.ConsensusDifferences,
                found.PopulationDifferences,
                Answer(found.SharesStrain),
                strains.Count > 1
                    ? string.Join(',', present[sample].Intersect(present[other]).DefaultIfEmpty(0))
                    : "NA",
                genome
            );
        }

        var cells = new string[samples.Count];
        foreach (var (contig, position, bases, own) in vcf is null ? [] : bin.Variants())
        {
            Array.Fill(cells, ".:.:.");
            foreach (var (sample, commonest, depth, reads) in own)
            {
                cells[sample] = $"{commonest}:{depth}:{string.Join(',', reads)}";
            }

            var others = string.Join(',', bases.Skip(1));
            vcf!.Row([contig, position, ".", bases[0], others, ".", "PASS", ".", "GT:DP:AD", .. cells]);
        }
    }

    /// <summary>It is rounded down, so that no figure seems to reach the threshold that does not.</summary>
    private static string Ani(double? fraction) =>
        fraction is { } known ? $"{Math.Round((decimal)known, 7, MidpointRounding.ToZero):F7}" : "NA";

    private static string Answer(bool? isSo) => isSo switch { true => "yes", false => "no", null => "NA" };
}
