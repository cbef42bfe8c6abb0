namespace Bwtbin.Tests.Cli;

public sealed class SearchCommandTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("fast")]
    [InlineData("compact")]
    public void AReleasedIndexIsSearched(string layout)
    {
        File.Copy(
            Path.Combine(PublishedProgram.Repository, "tests", "Data", $"format-1-{layout}.bwtbin"),
            sandbox["x.bwtbin"]
        );
        sandbox.Write("q.fa", ">one note\nTTACAGGNGAATT\n>none\nCCCCC\n");
        var result = sandbox.Shell(
            "bwtbin search --query q.fa -k 5 --by-sample | cut -f 1-8; bwtbin search --query q.fa q.fa -k 5 --by-file"
        );
        Assert.Equal(
            """
            query kmers found depth reads identity depth:pair depth:lone
            one 4 4 2 3 1.0000 2 0
            none 1 0 0 0 0.0000 0 0
            query kmers found depth reads identity
            q 5 4 2 3 0.9564
            q 5 4 2 3 0.9564

            """,
            result.Succeeded().Output.Replace('\t', ' ')
        );
    }

    [Fact]
    public void HostReadsAreRemovedWithTheirMates()
    {
        sandbox.Write("reads.fa", ">a/1\nCCCCC\n>a/2\nGATTACA\n>b/1\nCCCAC\n>b/2\nGAGAG\n");
        sandbox.Write("host.fa", ">chr1\nTTGTAATCA\n");
        sandbox
            .Shell(
                "bwtbin index --interleaved reads.fa; bwtbin search --query host.fa -k 5 --reads hits.tsv; "
                    + "bwtbin extract hits.tsv --fasta -o parts"
            )
            .Succeeded();
        Assert.Equal("read\tquery\tname\na/1\t0\t-\na/2\t1\tchr1\nb/1\t0\t-\nb/2\t0\t-\n", sandbox.Read("hits.tsv"));
        Assert.Equal(
            (">a/1\nCCCCC\n", ">b/1\nCCCAC\n"),
            (sandbox.Read("parts/query_1_R1.fa"), sandbox.Read("parts/unmatched_R1.fa"))
        );
    }

    [Fact]
    public void ReferencesNameBinsAndChangeNone()
    {
        Community.Write(sandbox);
        sandbox.Write("far.fa", $">x\n{new Families(1, isNucleotide: true).Random(5000)}\n");
        var result = sandbox.Shell(
            """
            bwtbin bin -1 R1.fq -2 R2.fq -o plain --write-reads
            sed -n '1~4s/^@/>/p; 2~4p' plain/reads/bin_2_R1.fq > 'a<b.fa'
            bwtbin bin plain/reads.bwtbin -o named --references far.fa 'a<b.fa'
            cmp plain/bins.tsv named/bins.tsv; grep -q 'a&lt;b' named/report.html
            cut -f 8,9 named/summary.tsv | sed -E 's/(0\.99[5-9].|1\.0000)$/~1/'
            bwtbin search --query 'a<b.fa' far.fa --by-file --bins plain | cut -f 1,7,8
            """
        );
        Assert.Equal(
            "reference identity|NA NA|a<b ~1|query bin query_share|a<b 2 1.000000|far 0 0.000000|",
            result.Succeeded().Output.Replace('\t', ' ').Replace('\n', '|')
        );
    }

    [Theory]
    [InlineData("--query nowhere.fa", 1, "nowhere.fa does not exist")]
    [InlineData("--query p.fa", 1, "not a nucleotide")]
    [InlineData("--query r.fa --reads r.fa", 1, "would replace the input")]
    [InlineData("--query r.fa --evalue 1", 2, "needs --proteins")]
    public void ABadSearchIsRefused(string arguments, int exitCode, string complaint) =>
        sandbox
            .Shell(
                $"printf '>r\\nACGT' > r.fa; printf '>p\\nMKLE' > p.fa; bwtbin index r.fa -q; bwtbin search {arguments}"
            )
            .Failed(exitCode, complaint);
}
