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
    public void TheTableOfContigsSaysHowSureEachIsAndSoDoesASearch()
    {
        var contigs = sandbox.Shell($"{Bin}; cat out/contigs.tsv").Succeeded().Rows;
        var headers = sandbox.Shell("echo; cat out/genomes/*.fa out/unbinned.fa | grep '>' | tr ' =' '\\t'").Rows;
        Assert.Equal(
            headers.Select(row => (row[0][1..], row[2], row[6])),
            contigs.Select(row => (row[0], row[2], row[5]))
        );
        var first = contigs[0];
        Assert.Equal("1", first[1]);
        Assert.InRange(double.Parse(first[4], null), 0.58, 0.62);
        Assert.InRange(double.Parse(first[6], null), 0.95, 1);

        var letters = string.Concat(sandbox.Read("out/genomes/bin_1.fa").Split('\n')[10..20]);
        sandbox.Write("gene.fa", $">gene\n{letters}\n");
        sandbox.Write(
            "gene.faa",
            $">gene\n{string.Concat(letters[..300].Chunk(3).Select(codon => Naive.Translate(new string(codon))))}\n"
        );
        Assert.InRange(double.Parse(Search("--query gene.fa")[9], null), 0.95, 1);
        Assert.Equal(first[6..8], Search("--proteins gene.faa")[10..12]);
        File.Delete(sandbox["out/contigs.tsv"]);
        sandbox
            .Shell("bwtbin search --bins out --proteins gene.faa")
            .Failed(1, "contigs.tsv, which 'bin' wrote, is gone");

        string[] Search(string options) => sandbox.Shell($"bwtbin search --bins out {options}").Succeeded().Rows[0];
    }

    /// <summary>calmd says so if a record's differences are not those with the contig.</summary>
    [NeedsFact("samtools")]
    public void TheBamFileHasEveryReadWhereItAlignsAndInOrder()
    {
        var reads = new LongLibrary(1, 0.05) { HasAdapters = true }.Of(
            (new Families(1, isNucleotide: true).Random(20_000), 15, true)
        );
        sandbox.Write("long.fa", Sandbox.Fasta([.. reads.Select(read => read.Letters), "", "NNNN"]));
        sandbox.Write("sheet.tsv", sandbox.Read("sheet.tsv") + "c\tlong.fa\n");
        var result = sandbox.Shell(
            $"""
            {Bin} --bam -q -t 1; mv out/reads.bam one.bam; {Bin} --bam -q -t 3; cmp one.bam out/reads.bam
            cat out/genomes/*.fa out/unbinned.fa > all.fa
            samtools index one.bam; samtools calmd one.bam all.fa > /dev/null
            samtools view -F 4 -r 1 one.bam | cut -f 1 | sed -n 1p
            tail -n +2 out/bins.tsv | wc -l
            for filter in '' '-F 4' '-f 1' '-f 2' '-F 4 -r 3'; do samtools view -c $filter one.bam; done
            samtools view -u -r 1 one.bam | samtools sort -n -u |
                samtools fasta -0 /dev/null -2 /dev/null -1 first.fa 2> /dev/null
            cmp <(grep -v '>' first.fa) <(sed -n 2~4p R1.fq)
            """
        );
        var lines = result.Succeeded().Output.Split('\n')[..^1];
        var counts = Array.ConvertAll(lines[1..], line => int.Parse(line, null));
        Assert.Equal("", result.Errors);
        Assert.Matches(@"\As0r\d+\z", lines[0]);
        Assert.Equal(counts[0], counts[1]);
        Assert.InRange(counts[2], 0.99 * counts[0], counts[0] - 2);
        Assert.InRange(counts[4], 0.95 * counts[3], counts[3]);
        Assert.Equal(reads.Count, counts[5]);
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

    /// <summary>A glob would put bin_10 before bin_2.</summary>
    [NeedsFact("metabat2")]
    public void MetaBatTakesTwelveBinsByTheCommandInTheDocs()
    {
        var letters = new Families(3, isNucleotide: true);
        var pairs = Seeded.PairsOf([.. Enumerable.Range(0, 12).Select(i => (letters.Random(4000), 20.0 + i, true))]);
        sandbox.Write("1.fa", Sandbox.Fasta(pairs.Select(pair => pair.First)));
        sandbox.Write("2.fa", Sandbox.Fasta(pairs.Select(pair => pair.Second)));
        var command = File.ReadLines(Path.Combine(PublishedProgram.Repository, "docs", "genomes.md"))
            .Single(line => line.StartsWith("awk", StringComparison.Ordinal));
        var counts = sandbox.Shell(
            $"""
            bwtbin bin -1 1.fa -2 2.fa -o bins; ls bins/genomes | wc -l; {command}
            metabat2 -i all.fa -a bins/depth.tsv -o classes -m 1500 -s 1000 --saveCls --noBinOut >&2
            grep -c '^bin_' classes
            """
        );
        Assert.Equal("12\n12\n", counts.Succeeded().Output);
    }

    [GeneratedRegex(@">(\w+) length=(\d+) depth=\d+\.\d circular=false\n([ACGT\n]+)")]
    private static partial Regex Record();
}
