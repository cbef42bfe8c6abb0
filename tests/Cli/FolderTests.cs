namespace Bwtbin.Tests.Cli;

/// <summary>Folders of results, whose parts must belong together, and folders of input.</summary>
public sealed class FolderTests : IDisposable
{
    private const string Monday = "bwtbin bin -1 R1.fq -2 R2.fq -o out";

    // The same names and lengths, and other bases.
    private const string MakeTuesday = "for mate in 1 2; do sed '2~4y/AC/CA/' R$mate.fq > T$mate.fq; done";
    private const string Tuesday = "bwtbin bin -1 T1.fq -2 T2.fq -o out";

    private readonly Sandbox sandbox = new();

    public FolderTests()
    {
        Community.Write(sandbox);
        sandbox.Shell("head -n 4 R1.fq > query.fq").Succeeded();
    }

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("touch empty.fa; ! {0} --references empty.fa")]
    [InlineData("! {0} --references query.fq --max-memory 140M")]
    [InlineData("! {0} --method kmeans -k auto --min-size 1 --composition-k 8 --max-memory 200M")]
    [InlineData("! (ulimit -f 100; DOTNET_EnableWriteXorExecute=0 {0})")]
    public void ARerunThatFailsLeavesTheFolderAsItWas(string failure) =>
        sandbox
            .Shell(
                $"{Monday}; {MakeTuesday}; cp -r out before; "
                    + $"{failure.Replace("{0}", Tuesday, StringComparison.Ordinal)} || exit 9; "
                    + "diff -r -x '*.checkpoint' before out"
            )
            .Succeeded();

    [Theory]
    [InlineData("search --bins out --query query.fq")]
    [InlineData("search out/reads.bwtbin --bins out --query query.fq")]
    [InlineData("extract out -o reads")]
    [InlineData("compare out")]
    public void BinsAreNotLaidOnTheReadsOfAnotherRun(string command)
    {
        // As 0.4.0 could leave a folder.
        sandbox
            .Shell(
                $"{Monday}; {MakeTuesday}; rm -r out/genomes; sed -i /reads_checksum/d out/run.json; "
                    + "bwtbin index -1 T1.fq -2 T2.fq -o out/reads.bwtbin"
            )
            .Succeeded();
        sandbox.Shell($"bwtbin {command}").Failed(1, "out/bins.tsv was not made from the reads in out/reads.bwtbin");
    }

    [Fact]
    public void TheIndexThatWasBinnedIsFoundAndItsTwinWillDo()
    {
        var tables = sandbox.Shell(
            $"""
            {MakeTuesday}; {Tuesday}; mkdir indexes
            bwtbin index -1 R1.fq -2 R2.fq -o indexes/fast; bwtbin bin indexes/fast -o out
            bwtbin index -1 R1.fq -2 R2.fq -o indexes/compact --layout compact --sample named
            bwtbin extract out -o reads; test -s reads/bin_1_R1.fa
            bwtbin search --bins out --query query.fq; bwtbin search indexes/compact --bins out --query query.fq
            """
        );
        Assert.Matches(@"\A(query.*\ns0r0/1\t120\t120\t.*\n)\1\z", tables.Succeeded().Output);
    }

    [Theory]
    [InlineData("sed -i '$d' out/abundance.tsv", "abundance.tsv is cut short")]
    [InlineData("truncate -s -2 out/abundance.tsv", "abundance.tsv is cut short")]
    [InlineData("rm -r out/genomes; echo '[]' > out/run.json", "run.json is not as 'bin' wrote it")]
    public void ADamagedTableIsNamed(string damage, string message)
    {
        sandbox.Shell($"{Monday}; {damage}").Succeeded();
        sandbox.Shell("bwtbin compare out").Failed(1, message);
    }

    [Fact]
    public void ADamagedRecordOfTheInputsIsAsNone() =>
        sandbox
            .Shell(
                $$"""
                {{Monday}}; tr -d '\n' < out/inputs.json | sed 's/"sources".*]/"sources":[null]/' > damaged
                cp damaged out/inputs.json; bwtbin extract out -o reads; test -s reads/bin_1_R1.fa
                {{Monday}}; bwtbin extract out -o reads; test -s reads/bin_1_R1.fq
                """
            )
            .Succeeded();

    [Theory]
    [InlineData("run/barcode01/ -o x")]
    [InlineData("--samples folder.tsv -o x")]
    [InlineData("--samples pattern.tsv -o x")]
    public void AFolderOrAPatternStandsForItsFilesInOrder(string input)
    {
        sandbox.Write("run/barcode01/b.fq.gz", Sandbox.Gzip("@second\nGGCC\n+\nIIII\n"));
        sandbox.Write("run/barcode01/a.fq", "@first\nACGT\n+\nIIII\n");
        sandbox.Write("run/barcode01/._a.fq", "junk");
        sandbox.Write("run/barcode01/summary.txt", "junk");
        sandbox.Write("folder.tsv", "sample\tlong_reads\nA\trun/barcode01\n");
        sandbox.Write("pattern.tsv", "sample\tlong_reads\nA\trun/bar*/?.fq*\n");
        var result = sandbox.Shell($"bwtbin index {input}; bwtbin components x -k 3").Succeeded();
        Assert.Equal(["first", "second"], result.Rows.Select(row => row[0]));
        Assert.Matches("stands for (its )?2 files", result.Errors);
        sandbox.Shell("bwtbin index run").Failed(1, "folders such as run/barcode01");
        sandbox.Shell("bwtbin index run/barcode01/; test -f barcode01.bwtbin").Succeeded();
    }

    [Theory]
    [InlineData("sample-id\tabsolute-filepath\ns1\t$PWD/R1.fq\n#s2\t$PWD/R2.fq\n", "s1 R1.fq ")]
    [InlineData("sample-id,filename,direction\ns1,R1.fq,forward\ns1,R2.fq,reverse\n", "s1 R1.fq R2.fq")]
    [InlineData("sample-id,absolute-filepath,direction\ns1,$PWD/R2.fq,reverse\n", "s1 R2.fq ")]
    [InlineData("name,R1,R2\ns1,?1.fq,?2.fq\n", "s1 R1.fq R2.fq")]
    public void SheetsMeanWhatTheirWritersMeant(string sheet, string lane)
    {
        sandbox.Write("sheet.txt", sheet);
        var row = Assert.Single(sandbox.Shell("bwtbin samples sheet.txt").Succeeded().Rows);
        Assert.Equal(lane, string.Join(' ', row.Select(Path.GetFileName)));
    }

    [Fact]
    public void ReferencesOfOneNameOrInOneFileAreToldApart()
    {
        var result = sandbox.Shell(
            $"""
            {Monday}; mkdir -p one/asm two/asm
            cp out/genomes/bin_1.fa one/asm/contigs.fasta; cp out/genomes/bin_2.fa two/asm/contigs.fasta
            cp -r out/genomes folder; cat folder/* > all.fa
            for references in '*/asm/contigs.fasta' folder all.fa 'all.fa --by-record'; do
                {Monday} --references $references; cut -f 8 out/summary.tsv | paste -s
            done
            """
        );
        Assert.Equal(
            "reference\tone\ttwo\nreference\tbin_1\tbin_2\nreference\tall\tall\nreference\tbin_1_1\tbin_2_1\n",
            result.Succeeded().Output
        );
        Assert.Equal(1, result.Errors.Split("add --by-record").Length - 1);
    }

    [NeedsFact("flock")]
    public void ALockedFileIsCalledLocked() =>
        sandbox.Shell("flock R1.fq bwtbin index R1.fq").Failed(1, "R1.fq is locked by another program");

    [Fact]
    public void TwoGigabytesOfAddressSpaceAreEnoughForTheExample() =>
        sandbox.Shell($"ulimit -v 2000000; bwtbin example -t 4; {Monday} --max-memory 1500M").Succeeded();
}
