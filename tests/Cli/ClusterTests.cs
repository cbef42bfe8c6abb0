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
    public void MmseqsCommandLineWorks()
    {
        var random = new Families(2);
        string[] headers = ["gi|123|ref|NP_1.1| x", "gnl|Prokka|X_1", "pir||S1", "consensus_c", "gi|5", "a|b"];
        sandbox.Write("ids.fa", string.Concat(headers.Select((header, i) => $">{header}\n{random.Random(90 - i)}\n")));
        var result = sandbox.Shell(
            """
            bwtbin cluster ids.fa db new/tmp --min-seq-id 0.95 -c 0.9 --cov-mode 1 --cluster-mode 2 --threads 1 -v 1 \
                --alignment-mode 3 --remove-tmp-files --max-seq-len 100000 -e inf --dbtype 1 --split-memory-limit 1G \
                --kmer-per-seq-scale nucl:0.2,aa:0.1 --gap-open aa:11,nucl:5 --wrapped-scoring 0
            test -d new/tmp; cut -f 1 db_cluster.tsv
            """
        );
        Assert.Equal(("NP_1.1\nX_1\nS1\nc\ngi|5\na|b\n", ""), (result.Succeeded().Output, result.Errors));
    }

    [Fact]
    public void AForgottenOutputTurnsNoInputIntoAPrefix() =>
        sandbox.Shell("bwtbin cluster in.fa in.fa in.fa").Failed(2, "-o PREFIX");

    [Theory]
    [InlineData("linclust")]
    [InlineData("clusterize")]
    public void TheMostAbundantSequenceRepresentsItsCluster(string algorithm)
    {
        var gene = new Families(3, isNucleotide: true).Random(250);
        sandbox.Write(
            "x.fa",
            $">longer;size=5\n{gene}A\n>a;size=1\n{gene}\n>b;size=5; note\n{gene}\n>part\n{gene[4..]}\n"
        );
        Assert.Equal(
            ">b;size=12; note\n>longer;size=4\n",
            sandbox
                .Shell(
                    $"for o in --sizein ''; do bwtbin cluster x.fa -o c --algorithm {algorithm} $o --sizeout; "
                        + "grep '>' c_rep_seq.fasta; done"
                )
                .Succeeded()
                .Output
        );
    }

    [Fact]
    public void AProteinAmongGenesIsNamedAndSoIsTheReverse()
    {
        var genes = new Families(4, isNucleotide: true);
        sandbox.Write("genes.fa", $">g\n{genes.Random(2000)}\n>stray\n{Protein}\n");
        sandbox.Write("proteins.fa", $">p\n{Protein}\n>other\n{genes.Random(100)}\n");
        var errors = sandbox.Shell("for x in genes proteins; do bwtbin cluster $x.fa -o c; done").Succeeded().Errors;
        Assert.Contains("look like proteins, first 'stray'", errors, StringComparison.Ordinal);
        Assert.Contains("look like nucleotides, first 'other'", errors, StringComparison.Ordinal);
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
    [InlineData("--cov-mode 6", "0 or 1 or 2")]
    [InlineData("--gap-open 9", "--gap-open 9 would change the clusters")]
    [InlineData("--alignment-mode 4", "--alignment-mode 4 would change")]
    [InlineData("--realign", "--realign 1 would change")]
    [InlineData("--cluster-mode 1 --min-seq-id 0.9,0.5", "no cascade")]
    [InlineData("--cluster-mode 0 --sizein", "Leave out one")]
    [InlineData("--gaps ignore", "belongs to --algorithm clusterize")]
    [InlineData("--algorithm clusterize --from pass1", "--from belongs to --algorithm linclust")]
    public void BadThresholdsSayWhatToType(string options, string complaint) =>
        sandbox.Shell($"bwtbin cluster in.fa -o c {options}").Failed(2, complaint);
}
