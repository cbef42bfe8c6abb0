namespace Bwtbin.Tests.Cli;

/// <summary>Work that is cut into jobs gives the bytes of the single command.</summary>
public sealed class WorkflowTests : IDisposable
{
    private static readonly string Workflow = Path.Combine(PublishedProgram.Repository, "workflow");
    private static readonly string Snakemake =
        $"XDG_CACHE_HOME=$PWD/.cache snakemake -s '{Workflow}/Snakefile' --cores 2";

    private readonly Sandbox sandbox = new();

    public WorkflowTests() =>
        sandbox.Write("proteins.fa", Sandbox.Fasta(new Families(1).Mixed(families: 30, size: 30, rate: 0.5)));

    public void Dispose() => sandbox.Dispose();

    [NeedsFact("snakemake")]
    public void TheExampleIsBinnedInShards() =>
        sandbox
            .Shell(
                $"""
                bwtbin example
                mkdir workflow
                cp '{Workflow}/samples.tsv' workflow
                {Snakemake} --config samples=workflow/samples.tsv shard_mb=20
                test -e results/logs/merge-1-3.log
                bwtbin bin --samples workflow/samples.tsv -o single --write-reads --gzip
                diff -r -x '*.json' -x '.snakemake*' single results/bins
                """
            )
            .Succeeded();

    [NeedsFact("snakemake")]
    public void FalseIsFalseAndAnOptionMayBeEmpty()
    {
        Community.Write(sandbox);
        sandbox.Write("sheet.tsv", "a\tR1.fq\tR2.fq\n");
        var plan = sandbox
            .Shell($"{Snakemake} -n --config samples=sheet.tsv assemble=false catalogue=false extract_options= 2>&1")
            .Succeeded()
            .Output;
        Assert.Contains("extract", plan, StringComparison.Ordinal);
        Assert.DoesNotMatch("rule (find_genes|assemble)|checkpoint", plan);
        Assert.Contains(
            "must be true or false",
            sandbox.Shell($"{Snakemake} -n --config catalogue=maybe 2>&1").Output,
            StringComparison.Ordinal
        );
    }

    [NeedsFact("snakemake", "megahit")]
    public void EachBinIsAssembledAsAJob()
    {
        Community.Write(sandbox);
        sandbox.Write("sheet.tsv", "a\tR1.fq\tR2.fq\n");
        var bases = sandbox.Shell(
            $"""
            {Snakemake} --config samples=sheet.tsv assemble=True 'assemble_options=--k-list 31' >&2
            for contigs in results/assemblies/*; do grep -v '>' $contigs | wc -c; done
            """
        );
        var lengths = bases.Succeeded().Output.Split('\n')[..^1].Select(int.Parse).ToList();
        Assert.Equal(2, lengths.Count);
        Assert.All(lengths, length => Assert.InRange(length, 35_000, 42_000));
    }

    [NeedsFact("snakemake")]
    public void BracesInANameStopNothingAndNoIndexPilesUp()
    {
        Community.Write(sandbox, "{a}");
        Community.Write(sandbox, "b}", sample: 1);
        sandbox.Write("sheet.tsv", "{a}\t{a}R1.fq\t{a}R2.fq\nb\tb}R1.fq\tb}R2.fq\n");
        sandbox.Write(
            "assembler",
            "#!/bin/bash\nwhile [[ $1 != -o ]]; do shift; done; mkdir $2; touch $2/final.contigs.fa"
        );
        var result = sandbox.Shell(
            $"""
            chmod +x assembler
            {Snakemake} --notemp --config samples=sheet.tsv assemble=True megahit=./assembler >&2
            find results -name '*.bwtbin'; ls results/assemblies; cut -f 2 results/bins/abundance.tsv | sed -n 2p
            """
        );
        Assert.Equal("results/bins/reads.bwtbin\nbin_1.fa\nbin_2.fa\n{a}\n", result.Succeeded().Output);
    }

    [NeedsFact("snakemake")]
    public void MegahitIsNotGivenLongReads()
    {
        var reads = Binned.Singles([new("a", 30_000, 0.5, 15)], seed: 1, (2000, 6000), errors: 0.03);
        sandbox.Write("long.fq", Sandbox.Fastq(reads.Select(read => read.Letters)));
        sandbox.Write("sheet.tsv", "a\tlong.fq\n");
        var result = sandbox.Shell($"{Snakemake} --config samples=sheet.tsv assemble=True megahit=true");
        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains("has long reads", sandbox.Read("results/logs/assemble-1.log"), StringComparison.Ordinal);
        Assert.StartsWith(">bin_1_1 ", sandbox.Read("results/bins/genomes/bin_1.fa"), StringComparison.Ordinal);
    }

    [NeedsFact("snakemake")]
    public void AFailedJobIsRerunAlone()
    {
        sandbox.Write(
            "flaky",
            """
            #!/bin/bash
            echo "$*" >> calls
            [[ -e mended || $* != *'-o results/work/pass2-align-2'* ]] && exec bwtbin "$@"
            """
        );
        var command =
            $"{Snakemake} --keep-going --config sequences=proteins.fa bwtbin=./flaky kmer_jobs=2 "
            + "align_jobs=2 'cluster_options=--min-seq-id 0.7'";
        Assert.NotEqual(0, sandbox.Shell($"chmod +x flaky; {command}").ExitCode);
        var repeated = sandbox
            .Shell(
                $"""
                touch mended
                {command}
                bwtbin cluster proteins.fa -o single/clusters --min-seq-id 0.7
                diff -r -x logs -x work single results
                sort calls | uniq -d
                """
            )
            .Succeeded()
            .Output;
        Assert.Matches(@"\A[^\n]+-o results/work/pass2-align-2-of-2[^\n]+\n\z", repeated);
    }

    [NeedsFact("snakemake")]
    public void ARetryGetsTwiceTheMemoryUpToTheLimit()
    {
        var asked = sandbox.Shell(
            $"""
            for limit in 5000 1000; do
                {Snakemake} --dry-run --attempt 2 --config sequences=proteins.fa max_memory_mb=$limit \
                    | grep -oE 'mem_mb=[0-9]+' | sort -u
            done
            """
        );
        Assert.Matches(@"\Amem_mb=15\d\d\nmem_mb=1000\n\z", asked.Succeeded().Output);
    }

    [NeedsFact("snakemake")]
    public void PackedInputAsksForMoreMemoryAlsoFromPzstd()
    {
        var asked = sandbox.Shell(
            $"""
            for start in '>abc' '\x50\x2a\x4d\x18'; do
                printf "$start" > x; truncate -s 10M x
                {Snakemake} --dry-run --config sequences=x | grep -oE 'mem_mb=[0-9]+' | sort -u
            done
            """
        );
        Assert.Equal("mem_mb=870\nmem_mb=1230\n", asked.Succeeded().Output);
    }

    [Fact]
    public void TheWorkflowImportsOnlyWhatEverySnakemakeHasInOnePlace() =>
        Assert.Equal(
            "from snakemake.exceptions import WorkflowError\n",
            sandbox.Shell($"grep -rhE '^(from|import) snakemake' '{Workflow}' | sort -u").Succeeded().Output
        );

    [Theory]
    [InlineData("echo RUNNING", "exit 1", "running")]
    [InlineData("echo OUT_OF_MEMORY", "exit 1", "failed")]
    [InlineData("echo Socket timed out >&2; exit 1", "true", "running")]
    [InlineData("echo Invalid job id specified >&2; exit 1", "echo COMPLETED", "success")]
    [InlineData("echo Invalid job id specified >&2; exit 1", "echo Connection refused >&2; exit 1", "running")]
    [InlineData("true", "echo Slurm accounting storage is disabled >&2; exit 1", "failed")]
    public void AJobHasFailedOnlyIfSlurmAnswers(string squeue, string sacct, string status)
    {
        sandbox.Write("squeue", $"#!/bin/sh\n{squeue}\n");
        sandbox.Write("sacct", $"#!/bin/sh\n{sacct}\n");
        var answer = sandbox.Shell($"chmod +x squeue sacct; PATH=$PWD:$PATH '{Workflow}/slurm/status' 7");
        Assert.Equal($"{status}\n", answer.Succeeded().Output);
    }

    [Theory]
    [InlineData("--min-seq-id 0.8,0.6", 1)]
    [InlineData("--min-seq-id 0.7 --cov-mode 1", 2)]
    [InlineData("--min-seq-id 0.7 --as-published", 2)]
    public void ClusterGoesOnFromAnyPass(string options, int passes) =>
        sandbox
            .Shell(
                $$"""
                step() { bwtbin cluster-step $1 proteins.fa {{options}} "${@:2}" $last; }
                for pass in $(seq {{passes}}); do
                    for part in 1 2; do step kmers --part $part/2 -o k$part; done
                    for part in 1 2; do step align --part $part/2 -o a$part --from k2 k1; done
                    step greedy -o g$pass --from a1 a2
                    last="--from g$pass"
                done
                bwtbin cluster proteins.fa {{options}} --clstr -o joined/c $last
                bwtbin cluster proteins.fa {{options}} --clstr -o single/c
                diff -r single joined
                """
            )
            .Succeeded();

    [Theory]
    [InlineData("cluster-step align proteins.fa -o x --from k", 1, "has 1/2")]
    [InlineData("cluster-step align proteins.fa -o x --seed 2 --from k", 1, "other sequences or options")]
    [InlineData("cluster proteins.fa -o x --from k", 1, "step 'greedy'")]
    [InlineData("cluster proteins.fa -o x --from proteins.fa", 1, "not a bwtbin job file")]
    [InlineData("cluster-step kmers proteins.fa -o x --part 3/2", 2, "from 1/4 to 4/4")]
    [InlineData("index - --shard 1/2", 2, "pipe")]
    public void AJobRefusesFilesThatDoNotFit(string job, int exitCode, string complaint) =>
        sandbox
            .Shell($"bwtbin cluster-step kmers proteins.fa --part 1/2 -o k -q; bwtbin {job}")
            .Failed(exitCode, complaint);

    [Fact]
    public void ShardsMergeIntoTheIndexOfTheWholeEvenIfSomeAreEmpty()
    {
        sandbox.Write("pairs.fa", ">a/1\nACGTN\n>a/2\nGGA\n>b/1\n\n>b/2\nTTAC\n");
        sandbox.Write("lone.fa", ">c\nGATTACA\n");
        sandbox
            .Shell(
                """
                for part in 1 2 3 4; do bwtbin index --interleaved pairs.fa --shard $part/4 --sample x -o s$part; done
                bwtbin index lone.fa --sample x -o s5
                bwtbin merge --shards s? -o joined
                bwtbin index lone.fa --interleaved pairs.fa --sample x -o whole
                cmp joined whole
                """
            )
            .Succeeded();
    }

    [Fact]
    public void SamplesShowsLanesInTheOrderThatTheyAreIndexed()
    {
        sandbox.Write("study/sheet.csv", "sample,R1,R2\nb,1.fq,2.fq\na,2.fq\nb,2.fq\n");
        Assert.Equal(
            "name\tR1\tR2\nb\tstudy/1.fq\tstudy/2.fq\nb\tstudy/2.fq\t\na\tstudy/2.fq\t\n",
            sandbox.Shell("touch study/{1,2}.fq; bwtbin samples study/sheet.csv").Succeeded().Output
        );
    }
}
