namespace Bwtbin.Tests.Cli;

public sealed class ClusterTests : IDisposable
{
    private static readonly string Protein = new Families(1).Random(100);

    private readonly Sandbox sandbox = new();

    public ClusterTests() =>
        sandbox.Write(
            "in.fa",
            $">sp|P12345|NAME_HUMAN first one\n{Protein}*\n"
                + $">a_very_long_identifier_that_cd_hit_would_cut|x\n{Protein[..50]}WW{Protein[52..99]}\n"
                + ">twice\nMKW\n>twice\nPEP\n"
        );

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("linclust")]
    [InlineData("clusterize")]
    public void FilesAreThoseOfMmseqsAndCdHit(string algorithm)
    {
        const string Long = "a_very_long_identifier_that_cd_hit_would_cut|x";
        Assert.Contains(
            "repeat an earlier ID, first 'twice'",
            sandbox.Shell($"bwtbin cluster in.fa -o out/c --clstr --algorithm {algorithm}").Succeeded().Errors,
            StringComparison.Ordinal
        );
        Assert.Equal(
            $"P12345\tP12345\nP12345\t{Long}\ntwice\ttwice\ntwice\ttwice\n",
            sandbox.Read("out/c_cluster.tsv")
        );
        Assert.StartsWith(
            $">sp|P12345|NAME_HUMAN first one\n{Protein}*\n>twice\n",
            sandbox.Read("out/c_rep_seq.fasta"),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            $">P12345\n>sp|P12345|NAME_HUMAN first one\n{Protein}*\n>{Long}\n",
            sandbox.Read("out/c_all_seqs.fasta"),
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            $">Cluster 0\n0\t100aa, >P12345... *\n1\t99aa, >{Long}... at 97.98%\n>Cluster 1\n",
            sandbox.Read("out/c.clstr"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void GenesShowTheirStrand()
    {
        sandbox.Write("genes.fa", ">a\nAACCGT\n>b\nACGGTT\n");
        Assert.Equal(
            ">Cluster 0\n0\t6nt, >a... *\n1\t6nt, >b... at -/100.00%\n",
            sandbox.Shell("bwtbin cluster genes.fa -o g --clstr; cat g.clstr").Succeeded().Output
        );
        Assert.Equal(
            "2\n",
            sandbox.Shell("bwtbin cluster genes.fa -o g --type protein; grep -c '>' g_rep_seq.fasta").Succeeded().Output
        );
    }

    [Fact]
    public void ACascadeWritesEachLevel() =>
        Assert.Equal(
            "c_0.99_rep_seq.fasta:4\nc_0.5_rep_seq.fasta:3\nc_rep_seq.fasta:3\n",
            sandbox
                .Shell("bwtbin cluster in.fa -o c --min-seq-id 0.99,0.5; grep -c '>' c{_0.99,_0.5,}_rep_seq.fasta")
                .Succeeded()
                .Output
        );

    [Theory]
    [InlineData("--min-seq-id 95", "type --min-seq-id 0.95")]
    [InlineData("--algorithm clusterize --min-seq-id 95", "type --min-seq-id 0.95")]
    [InlineData("-c 80%", "type -c 0.8")]
    [InlineData("--min-seq-id 0.5,0.9", "must fall")]
    [InlineData("--cov-mode 3", "0 or 1 or 2")]
    [InlineData("--gaps ignore", "belongs to --algorithm clusterize")]
    [InlineData("--algorithm clusterize --from pass1", "--from belongs to --algorithm linclust")]
    public void BadThresholdsSayWhatToType(string options, string complaint) =>
        sandbox.Shell($"bwtbin cluster in.fa -o c {options}").Failed(2, complaint);
}
