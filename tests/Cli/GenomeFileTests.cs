using System.Text.RegularExpressions;

namespace Bwtbin.Tests.Cli;

/// <summary>The contigs as <c>bin</c> writes them, and the programs that read them next.</summary>
public sealed partial class GenomeFileTests : IDisposable
{
    private const string Bin = "bwtbin bin --samples sheet.tsv -o out";

    private readonly Sandbox sandbox = new();

    public GenomeFileTests()
    {
        Community.Write(sandbox);
        Community.Write(sandbox, "b_", sample: 1, firstDepth: 3, secondDepth: 20);
        sandbox.Write("sheet.tsv", "a\tR1.fq\tR2.fq\nb\tb_R1.fq\tb_R2.fq\n");
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void TheFilesAndTablesAgreeOnEachContig()
    {
        var summary = sandbox.Shell($"{Bin}; cat out/summary.tsv").Succeeded().Rows;
        var depths = sandbox.Shell("cat out/depth.tsv").Succeeded().Rows.ToDictionary(row => row[0]);
        Assert.StartsWith(
            "contigName\tcontigLen\ttotalAvgDepth\ta\ta-var\tb\tb-var\n",
            sandbox.Read("out/depth.tsv"),
            StringComparison.Ordinal
        );
        Assert.Equal(
            ["bin_1.fa", "bin_2.fa"],
            Directory.GetFileSystemEntries(sandbox["out/genomes"]).Select(Path.GetFileName).Order()
        );
        foreach (var (bin, sampleDepths) in summary.Zip(new[] { (9, 20), (14, 3) }))
        {
            var text = sandbox.Read($"out/genomes/bin_{bin[0]}.fa");
            var contigs = Record().Matches(text).Select(match => match.Groups).ToList();
            var lengths = contigs.ConvertAll(contig => int.Parse(contig[2].Value, null));
            Assert.Equal(text.Length, contigs.Sum(contig => contig[0].Length));
            Assert.Equal(lengths.Select((_, i) => $"bin_{bin[0]}_{i + 1}"), contigs.Select(contig => contig[1].Value));
            Assert.Equal(lengths.OrderDescending(), contigs.Select(contig => contig[3].Value.Count(char.IsLetter)));
            Assert.Equal([$"{lengths.Count}", $"{lengths.Sum()}", $"{lengths[0]}"], bin[7..10]);
            Assert.InRange(lengths[0], 39_000, 40_000);

            var (name, sequence) = (
                contigs[0][1].Value,
                contigs[0][3].Value.Replace("\n", "", StringComparison.Ordinal)
            );
            Assert.Contains(
                $"\nS\t{name}\t{sequence}\tLN:i:{lengths[0]}\tDP:f:",
                sandbox.Read("out/graph.gfa"),
                StringComparison.Ordinal
            );
            Assert.Equal(sampleDepths.Item1, double.Parse(depths[name][3], null), 0.3);
            Assert.Equal(sampleDepths.Item2, double.Parse(depths[name][5], null), 0.3);
        }
    }

    [Fact]
    public void ARerunLeavesNoStaleGenomeAndLosesNothingOfTheUsers()
    {
        var result = sandbox.Shell(
            $"""
            {Bin}; touch out/genomes/bin_2.fa.fai
            {Bin} --bins 1; ls out/genomes
            {Bin}; echo mine > out/genomes/notes.txt
            {Bin} --bins 1; ls out/genomes; cat out/genomes/notes.txt
            ! {Bin} --references out/genomes/bin_1.fa
            """
        );
        Assert.Equal("bin_1.fa\nbin_1.fa\nnotes.txt\nmine\n", result.Succeeded().Output);
        Assert.Contains("also holds files that bwtbin did not write", result.Errors, StringComparison.Ordinal);
        Assert.Contains("would replace the input out/genomes/bin_1.fa", result.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain(sandbox.Entries, entry => entry.Contains("partial", StringComparison.Ordinal));
    }

    [NeedsFact("samtools", "prodigal", "metabat2")]
    public void OtherProgramsTakeTheFilesAsTheyAre() =>
        Assert.Matches(
            @"\Abin_1_1\t\d{5}\n[1-9]\d*\n2\n\z",
            sandbox
                .Shell(
                    $"""
                    {Bin}
                    samtools faidx out/genomes/bin_1.fa; cut -f 1,2 out/genomes/bin_1.fa.fai | sed -n 1p
                    prodigal -q -p meta -f gff -i out/genomes/bin_1.fa | grep -c CDS
                    cat out/genomes/*.fa out/unbinned.fa > all.fa
                    metabat2 -i all.fa -a out/depth.tsv -o classes -m 1500 -s 10000 --saveCls --noBinOut >&2
                    grep -c '^bin_._1\b' classes
                    """
                )
                .Succeeded()
                .Output
        );

    [GeneratedRegex(@">(\w+) length=(\d+) depth=\d+\.\d circular=false\n([ACGT\n]+)")]
    private static partial Regex Record();
}
