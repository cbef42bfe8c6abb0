using System.Globalization;

namespace Bwtbin.Tests.Cli;

/// <summary>
/// The questions of a time series, in which one strain of a species replaces another that has a gene more.
/// </summary>
public sealed class StudyTests(StudyTests.Study study) : IClassFixture<StudyTests.Study>
{
    private readonly Sandbox sandbox = study.Sandbox;

    [Fact]
    public void TheReplacementShowsInTheTableAndInTheReport()
    {
        var table = sandbox.Shell("bwtbin strains bins | cut -f 1-3,7").Succeeded().Output;
        Assert.Equal(
            "bin\tsample\tother\tsame_strain\n1\tday 0\tday\"1\tyes\n1\tday 0\tday2\tno\n1\tday\"1\tday2\tno\n"
                + "2\tday 0\tday\"1\tyes\n2\tday 0\tday2\tNA\n2\tday\"1\tday2\tNA\n",
            table
        );
        var report = sandbox.Read("bins/report.html");
        Assert.Contains("differ in their strain</b> of bin 1 (old).", report, StringComparison.Ordinal);
        Assert.Contains("<h2>Strains of bin 1 (old)</h2>", report, StringComparison.Ordinal);
    }

    [Fact]
    public void EachStrainHasItsRowItsGenomeAndItsSamples()
    {
        var rows = sandbox.Shell("cat bins/strains.tsv").Succeeded().Rows;
        Assert.Equal(["1 1", "1 2", "2 1"], rows.Select(row => $"{row[0]} {row[1]}"));
        double[] depths = [16, 12, 0, 0, 0, 15, 10, 10, 0];
        Assert.All(
            depths.Zip(rows.SelectMany(row => row[7..10])),
            one => Assert.Equal(one.First, Number(one.Second), 0.5)
        );
        var found = sandbox.Shell(
            """
            cd bins && ls strains && cmp <(grep -v '>' genomes/bin_1.fa) <(grep -v '>' strains/bin_1_strain_1.fa)
            head -qn 1 strains/* | cut -d ' ' -f 1
            bwtbin strains . | cut -f 11 | xargs
            """
        );
        Assert.Equal(
            "bin_1_strain_1.fa\nbin_1_strain_2.fa\n>bin_1_strain_1_1\n>bin_1_strain_2_1\n"
                + "shared_strains 1 0 0 NA NA NA\n",
            found.Succeeded().Output
        );
    }

    [Fact]
    public void ASearchNamesTheStrainThatHasAGene()
    {
        sandbox.Write("own.faa", $">own\n{study.ProteinOfNew}\n");
        sandbox.Write("own.fna", $">own\n{Naive.GeneOf(study.ProteinOfNew)}\n>core\n{study.New[..3000]}\n");
        var hit = Assert.Single(sandbox.Shell("bwtbin search --bins bins --proteins own.faa").Succeeded().Rows);
        Assert.Equal(("1", "bin_1_strain_2_1", "2"), (hit[1], hit[2], hit[12]));
        Assert.InRange(Number(hit[10]), 0.5, 1);
        var rows = sandbox.Shell("bwtbin search --bins bins --query gene.fna own.fna").Succeeded().Rows;
        Assert.Equal(["1", "2", "1,2"], rows.Select(row => row[^4]));
    }

    [Fact]
    public void ARerunWithOneStrainLeavesNoGenomeOfAnother()
    {
        var script = "cp -r bins rerun && bwtbin bin -1 day2_1.fa -2 day2_2.fa -o rerun -q && ls rerun/strains";
        Assert.Equal("", sandbox.Shell(script).Succeeded().Output);
    }

    [Fact]
    public void ASamplesVariantsAndConsensusAreThoseOfItsStrain()
    {
        sandbox.Shell("bwtbin strains bins --bin 1 --vcf 1.vcf --consensus day2.fa --sample day2").Succeeded();
        var own = Naive.Kmers(study.New + study.New[..31], 31).Select(Naive.Canonical).ToHashSet();
        var records = sandbox.Read("day2.fa").Split('>')[1..].Select(record => string.Concat(record.Split('\n')[1..]));
        var kmers = records.SelectMany(record => Naive.Kmers(record, 31)).Select(Naive.Canonical).ToList();
        Assert.InRange(kmers.Count(own.Contains), Math.Max(55_000, kmers.Count - 100), kmers.Count);

        var contigs = sandbox.Read("bins/genomes/bin_1.fa").Split('>')[1..].ToDictionary(
            record => record.Split(' ')[0],
            record => string.Concat(record.Split('\n')[1..])
        );
        var variants = sandbox
            .Read("1.vcf")
            .Split('\n')
            .Where(line => line is [not '#', ..])
            .Select(line => line.Split('\t'))
            .ToList();
        Assert.InRange(variants.Count, 400, 480);
        Assert.All(variants, row => Assert.Equal(row[3][0], contigs[row[0]][int.Parse(row[1], null) - 1]));
        Assert.InRange(variants.Count(row => row[9][0] == row[11][0]), 0, 2);
    }

    [Fact]
    public void AProteinIsFoundInItsBinAndItsGeneOnItsDays()
    {
        var hit = Assert.Single(sandbox.Shell("bwtbin search --bins bins --proteins protein.faa").Succeeded().Rows);
        Assert.Equal(("1", "1.0000", "1.0000"), (hit[1], hit[6], hit[7]));
        var result = sandbox.Shell("bwtbin search --bins bins --query gene.fna --by-sample").Succeeded();
        var row = result.Output.Split('\n')[0].Split('\t').Zip(Assert.Single(result.Rows)).ToDictionary();
        Assert.Equal(("1", "870", "1.0000"), (row["bin"], row["found:day 0"], row["identity:day 0"]));
        Assert.Equal(("0", "0", "0"), (row["found:day2"], row["depth:day2"], row["reads:day2"]));
        Assert.Equal(
            int.Parse(row["reads"], null),
            row
                .Where(cell => cell.Key.StartsWith("reads:", StringComparison.Ordinal))
                .Sum(cell => int.Parse(cell.Value, null))
        );
    }

    [Fact]
    public void TheProfileHasEachBinsShareOfTheBases()
    {
        var rows = sandbox.Shell("cat bins/profile.tsv").Succeeded().Rows;
        Assert.StartsWith(
            "bin\treference\tday 0\tday'1\tday2\n0\tNA\t",
            sandbox.Read("bins/profile.tsv"),
            StringComparison.Ordinal
        );
        Assert.Equal(["NA", "old", "half"], rows.Select(row => row[1]));
        Assert.All([2, 3, 4], column => Assert.Equal(100, rows.Sum(row => Number(row[column])), 1e-4));
        Assert.Equal(100 * 10 * 40_000.0 / ((10 * 40_000) + (16 * 60_900)), Number(rows[2][2]), 0.1);
    }

    [Fact]
    public void ANameThatExplainsAPartOfItsBinSaysSo()
    {
        var rows = sandbox.Shell("cat bins/summary.tsv").Succeeded().Rows;
        Assert.Equal(1, Number(rows[0][15]), 0.05);

        // It has 15 kb of the 40, in windows of 3 kb of which two may match in part.
        Assert.InRange(Number(rows[1][15]), 12.0 / 40, 19.0 / 40);
        Assert.Contains(
            "explain under half of their bins, such as that of bin 2",
            study.Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void EachSamplesReadsAreWrittenApart() =>
        sandbox
            .Shell(
                """
                bwtbin extract bins -o parts --by-sample && bwtbin extract bins -o parts --by-sample &&
                cmp <(cat parts/*.sample-day_1_R2.fa | sort) <(sort day1_2.fa) && test -s parts/bin_1.sample-day2_R1.fa
                """
            )
            .Succeeded();

    [Fact]
    public void HalvesAreMatchedAndNamedThroughAWholeWithoutAnyIndex()
    {
        foreach (var (name, half) in new[] { ("left", study.New[..29_000]), ("right", study.New[31_000..]) })
        {
            var pairs = Seeded.PairsOf((half, 15, false));
            sandbox.Write($"{name}.fa", Sandbox.Fasta(pairs.SelectMany(pair => new[] { pair.First, pair.Second })));
            sandbox.Shell($"bwtbin bin {name}.fa -o {name} && rm {name}/reads.bwtbin").Succeeded();
        }

        Assert.Equal(2, sandbox.Shell("bwtbin compare left right").Succeeded().Rows.Length);
        var row = sandbox.Shell("bwtbin compare left right bins").Succeeded().Rows[0];
        Assert.Equal(["bins:1", "left:1", "right:1"], row[1].Split(',').Order());
        Assert.Equal("old", row[^1]);
    }

    [Theory]
    [InlineData("search --bins bins --query protein.faa", 1, "search --bins DIR --proteins FILE")]
    [InlineData("search --bins bins --proteins gene.fna", 1, "is DNA, and no protein")]
    [InlineData("search --proteins protein.faa", 2, "Name it with --bins")]
    [InlineData("search --bins bins --proteins protein.faa -k 21", 2, "Leave out -k")]
    [InlineData("search --bins bins", 2, "say what to search for")]
    [InlineData("search --bins bins --proteins protein.faa -o bins/unbinned.fa", 1, "would replace the input")]
    [InlineData("search --bins earlier --proteins protein.faa", 1, "earlier releases did not write")]
    [InlineData("strains earlier", 1, "earlier releases did not write")]
    [InlineData("strains nowhere", 1, "is not a folder as 'bin' wrote it")]
    [InlineData("strains bins --bin 9", 1, "has no bin 9")]
    [InlineData("strains bins --consensus x.fa", 2, "with one of these: day 0")]
    [InlineData("strains bins --consensus bins/genomes/bin_1.fa --sample day2", 1, "would replace the input")]
    public void AMistakeIsExplained(string command, int exitCode, string message) =>
        sandbox.Shell($"mkdir -p earlier; touch earlier/bins.tsv; bwtbin {command}").Failed(exitCode, message);

    [NeedsFact("snakemake")]
    public void TheWorkflowMakesAGeneCatalogue()
    {
        var output = sandbox.Shell(
            $"""
            XDG_CACHE_HOME=$PWD/.cache snakemake -s '{PublishedProgram.Repository}/workflow/Snakefile' --cores 2 \
                --config samples=days.tsv catalogue=True >&2 && cd results/catalogue &&
            bwtbin cluster families_rep_seq.fasta ../../protein.faa -o with --cov-mode 1 -q &&
            family=$(awk '$1 != $2 && /protein/' with_cluster.tsv | grep -o 'bin_[0-9_]*') &&
            grep -hP "^(family|$family)\t" family_by_genome.tsv family_by_sample.tsv | cut -f 2-
            """
        );
        Assert.Matches(
            "\\Abin_1\tbin_2\tbin_1_strain_2\tunbinned\n1\t0\t0\t0\n"
                + "day 0\tday\"1\tday2\n1[3-9]\\.\\d+\t(9|1[0-4])\\.\\d+\t0\\.00\n\\z",
            output.Succeeded().Output
        );
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    public sealed class Study : IDisposable
    {
        public Study()
        {
            var (letters, protein) = (new Families(1, isNucleotide: true), "M" + new Families(1).Random(299));
            var (core, other) = (letters.Random(60_000), letters.Random(40_000));
            var old = core.Insert(20_000, $"TAAGGAGGTAAAAC{Naive.GeneOf(protein)}TAA");
            New = letters.Mutate(core, 0.01).Insert(40_000, $"TAA{Naive.GeneOf(ProteinOfNew)}TAA");
            (string Genome, double Depth, double OfOther)[] days = [(old, 16, 10), (old, 12, 10), (New, 15, 0)];
            foreach (var (day, (genome, depth, ofOther)) in days.Index())
            {
                var pairs = Seeded.PairsOf(day, (genome, depth, true), (other, ofOther, true));
                Sandbox.Write($"day{day}_1.fa", Sandbox.Fasta(pairs.Select(pair => pair.First)));
                Sandbox.Write($"day{day}_2.fa", Sandbox.Fasta(pairs.Select(pair => pair.Second)));
            }

            Sandbox.Write(
                "days.tsv",
                "day 0\tday0_1.fa\tday0_2.fa\nday\"1\tday1_1.fa\tday1_2.fa\nday2\tday2_1.fa\tday2_2.fa\n"
            );
            Sandbox.Write("protein.faa", $">protein\n{protein}\n");
            Sandbox.Write("gene.fna", $">gene\n{Naive.GeneOf(protein)}\n");
            Sandbox.Write("old.fa", $">old\n{old}\n");
            Sandbox.Write("half.fa", $">half\n{other[..15_000]}\n");
            Errors = Sandbox
                .Shell("bwtbin bin --samples days.tsv -o bins --references old.fa half.fa")
                .Succeeded()
                .Errors;
        }

        public string New { get; }

        public string ProteinOfNew { get; } = "M" + new Families(2).Random(299);

        public string Errors { get; }

        internal Sandbox Sandbox { get; } = new();

        public void Dispose() => Sandbox.Dispose();
    }
}
