using Bwtbin.Binning.Markers;

namespace Bwtbin.Tests.Cli;

public sealed class ProfileCommandTests : IDisposable
{
    private const string Profile = "bwtbin profile --genomes genomes --samples sheet.tsv -o out";

    private readonly Sandbox sandbox = new();
    private readonly Families letters = new(seed: 11, isNucleotide: true);
    private readonly string first;
    private readonly string strain;
    private readonly string second;

    /// <summary>
    /// The sample a has the first genome and a stranger. The sample b has its other strain, and a little of the second.
    /// </summary>
    public ProfileCommandTests()
    {
        (first, second) = (letters.Random(60_000), letters.Random(200_000));
        strain = letters.Mutate(first, 0.01);
        var stranger = letters.Random(30_000);
        Directory.CreateDirectory(sandbox["genomes"]);
        sandbox.Write("genomes/first.fa", Sandbox.Fasta([first[..25_000], first[25_000..]]));
        sandbox.Write("genomes/second.fa", Sandbox.Fasta([second]));
        sandbox.Write("genomes/relative.fa", Sandbox.Fasta([letters.Mutate(stranger, 0.135)]));
        sandbox.Write("genomes/sharer.fa", Sandbox.Fasta([letters.Random(40_000) + first[..8000] + stranger[..2000]]));
        WriteSample("a", (first, 12, false), (stranger, 8, false));
        WriteSample("b", (strain, 14, false), (second, 0.06, false));
        WriteSample("c", (first, 15, false), (strain, 5, false));
        sandbox.Write("sheet.tsv", "a\ta_1.fa\ta_2.fa\nb\tb_1.fa\tb_2.fa\n");
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void WhatIsThereGetsItsDepthAndWhatIsNotGetsNone()
    {
        var rows = sandbox.Shell($"{Profile}; cat out/abundance.tsv").Succeeded().Rows;
        var depths = rows.ToDictionary(row => $"{row[0]} {row[1]}", row => double.Parse(row[2], null));
        Assert.Equal(["first a", "first b", "second b"], depths.Where(own => own.Value > 0).Select(own => own.Key));
        Assert.All(
            [("first a", 12), ("first b", 14), ("second b", 0.06)],
            own => Assert.InRange(depths[own.Item1] / own.Item2, 0.93, 1.07)
        );
        Assert.Equal(0.0075, double.Parse(rows[0][4], null) - double.Parse(rows[1][4], null), 0.002);
        Assert.Equal(25, double.Parse(sandbox.Shell("cat out/unexplained.tsv").Rows[0][3], null), 2.0);

        sandbox
            .Shell(
                "bwtbin index --samples sheet.tsv -o all.bwtbin; "
                    + "bwtbin profile all.bwtbin --genomes genomes -o again -t 1"
            )
            .Succeeded();
        sandbox
            .Shell("for file in abundance.tsv profile.tsv pileup.gz report.html; do cmp out/$file again/$file; done")
            .Succeeded();
    }

    [Fact]
    public void AStudyGrowsByOneSampleAndKeepsItsGenomes()
    {
        var grown = sandbox
            .Shell(
                $"{Profile} -q; printf 'c\\tc_1.fa\\tc_2.fa\\n' >> sheet.tsv; "
                    + $"{Profile}; bwtbin strains out --vcf all.vcf"
            )
            .Succeeded();
        Assert.Contains("3 samples, of which 1 had to be mapped", grown.Errors, StringComparison.Ordinal);
        Assert.Equal(
            ["a b no first", "a c yes first"],
            grown.Rows.Take(2).Select(row => $"{row[1]} {row[2]} {row[6]} {row[^1]}")
        );
        Assert.InRange(
            int.Parse(grown.Rows[0][7], null),
            0.85 * first.Zip(strain).Count(own => own.First != own.Second),
            500
        );

        sandbox
            .Shell(
                "bwtbin profile --genomes genomes --from out --samples sheet.tsv -o copy; "
                    + "cmp out/pileup.gz copy/pileup.gz"
            )
            .Succeeded();
        sandbox.Shell($"echo ACGT >> genomes/second.fa; {Profile} -q").Failed(1, "second is new, gone or changed");
        sandbox
            .Shell("bwtbin profile --genomes genomes genomes/first.fa --samples sheet.tsv -o other -q")
            .Failed(1, "two genomes are named");
    }

    [Fact]
    public void AStoppedRunKeepsTheSamplesThatItFinished()
    {
        sandbox.Shell($"cp b_2.fa whole.fa; head -n 10 whole.fa > b_2.fa; {Profile} -q").Failed(1, "b_2.fa");
        Assert.Contains(
            "of which 1 had",
            sandbox.Shell($"mv whole.fa b_2.fa; {Profile}").Succeeded().Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void KnownStrainsGetTheirDepthsAndGenomesTheirRanks()
    {
        Directory.CreateDirectory(sandbox["genomes/strains"]);
        sandbox.Write("genomes/strains/first_strain_2.fa", Sandbox.Fasta([strain]));
        sandbox.Write("taxa.tsv", "user_genome\tclassification\nfirst\td__Bacteria;p__P;c__C;o__O;f__F;g__G;s__\n");
        var rows = sandbox
            .Shell(
                "bwtbin profile --genomes genomes -1 c_1.fa -2 c_2.fa --taxonomy taxa.tsv -o out; cat out/strains.tsv"
            )
            .Succeeded()
            .Rows;
        Assert.Equal([15, 5], rows.Take(2).Select(row => Math.Round(double.Parse(row[3], null))));
        Assert.EndsWith(
            "\tBacteria\tP\tC\tO\tF\tG\tNA",
            sandbox.Read("out/profile.tsv").Split('\n')[2],
            StringComparison.Ordinal
        );
    }

    [NeedsFact("samtools")]
    public void LongReadsAreMeasuredAndBothKindsGoIntoABamFile()
    {
        var random = new Random(1);
        var reads = Enumerable
            .Range(0, 200)
            .Select(_ => letters.Mutate(second.Substring(random.Next(195_000), 5000), 0.02, indels: 20));
        sandbox.Write(
            "long.fa",
            Sandbox.Fasta(reads.Select((read, i) => i % 2 == 0 ? read : Naive.ReverseComplement(read)))
        );
        var output = sandbox
            .Shell(
                $"""
                {Profile} --bam; bwtbin profile long.fa --genomes genomes --sample long --bam -o out
                samtools index out/reads.bam; echo; grep -P '^second\tlong' out/abundance.tsv | cut -f 3
                samtools view -c -r 3 -F 4 out/reads.bam; samtools view -c out/reads.bam
                cat [ab]_?.fa long.fa | grep -c '>'
                """
            )
            .Succeeded()
            .Rows.Select(row => double.Parse(row[0], null))
            .ToList();
        Assert.InRange(output[0], 4.4, 5.3);
        Assert.Equal((200, output[3]), (output[1], output[2]));
    }

    [Fact]
    public void TheBestGenomeOfEachSpeciesIsChosenAndNamesBinsThroughASketch()
    {
        var marked = new MarkedGenomes(seed: 2).With(MarkedGenomes.FamiliesOf(GenomeKind.Bacterium), spacer: 1000);
        Directory.CreateDirectory(sandbox["more"]);
        sandbox.Write(
            "more/half.fa",
            Sandbox.Fasta([letters.Mutate(marked[..120_000], 0.02), letters.Random(150_000)])
        );
        sandbox.Write("more/GCF_000000042.1_whole.fa", Sandbox.Fasta([marked]));
        sandbox.Write("more/far.fa", Sandbox.Fasta([letters.Mutate(marked, 0.12)]));
        var rows = sandbox.Shell("bwtbin compare genomes more --representatives best").Succeeded().Rows;
        Assert.Equal(["more:half,more:GCF_000000042.1_whole", "more:GCF_000000042.1_whole"], [rows[0][1], rows[0][^1]]);
        Assert.Equal(marked, string.Concat(sandbox.Read("best/species_1.fa").Split('\n')[1..]));
        Assert.Equal(rows.Length, Directory.GetFileSystemEntries(sandbox["best"]).Length);

        sandbox.Write("taxa.tsv", "GB_GCA_000000042.2\td__Bacteria;p__P;c__C;o__O;f__F;g__G;s__G sp\n");
        sandbox.Write("contigs.fa", Sandbox.Fasta([letters.Mutate(marked, 0.027)]));
        sandbox.Write("depth.tsv", $"contig\ts\n{sandbox.Read("contigs.fa").Split('\n')[0][1..]}\t9\n");
        const string Named =
            "bwtbin bin --contigs contigs.fa --depth depth.tsv --references all.sketch --taxonomy taxa.tsv -o out";
        var bin = sandbox
            .Shell($"bwtbin sketch genomes more -o all.sketch; {Named}; cat out/summary.tsv")
            .Succeeded()
            .Rows[0];
        Assert.Equal(("GCF_000000042.1_whole", "d__Bacteria;p__P;c__C;o__O;f__F;g__G;s__G sp"), (bin[7], bin[^1]));
        Assert.Equal(0.98, double.Parse(bin[8], null), 0.006);
        sandbox.Shell($"truncate -s -9 all.sketch; {Named}").Failed(1, "all.sketch is damaged");
    }

    [NeedsFact("snakemake")]
    public void TheWorkflowMakesAWholeStudy()
    {
        sandbox.Write("groups.tsv", "name\tR1\tR2\tgroup\na\ta_1.fa\ta_2.fa\tone\nb\tb_1.fa\tb_2.fa\ttwo\n");
        var rows = sandbox
            .Shell(
                $"""
                XDG_CACHE_HOME=$PWD/.cache snakemake -s '{PublishedProgram.Repository}/workflow/Snakefile' --cores 2 \
                    --config samples=groups.tsv study=true runs=genomes >&2
                test -s results/catalogue/family_by_sample.tsv -a -s results/study/profile/report.html
                grep -q '0 had to be mapped' results/logs/profile.log
                cat results/study/strains.tsv
                """
            )
            .Succeeded()
            .Rows;
        Assert.Single(rows, row => row[6] == "no");
    }

    private void WriteSample(string name, params (string Genome, double Depth, bool IsCircular)[] genomes)
    {
        var pairs = Seeded.PairsOf(name[0], genomes);
        sandbox.Write($"{name}_1.fa", Sandbox.Fasta(pairs.Select(pair => pair.First)));
        sandbox.Write($"{name}_2.fa", Sandbox.Fasta(pairs.Select(pair => pair.Second)));
    }
}
