using System.Text.RegularExpressions;
using Bwtbin.Cli;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Tests.Cli;

/// <summary>What a release promised, and what the docs show.</summary>
public sealed partial class PromiseTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("format-1-fast.bwtbin")]
    [InlineData("format-1-compact.bwtbin")]
    public void AReleasedIndexOpensWhole(string name)
    {
        using var index = ReadIndex.Open(DataFile(name));
        index.Verify(new RunContext());
        var reads = Enumerable.Range(0, index.Summary.Reads);
        Assert.Equal(["p/1", "p/2", "empty", "gapped", "palindrome"], index.ReadNames());
        Assert.Equal(["GATTACAGG", "CCTGTAAC", "", "NNACGTRYTTTTN", "GAATTC"], reads.Select(index.RecoverRead));
        Assert.Equal([1, 0, null, null, null], reads.Select(index.MateOf));
        Assert.Equal([new("pair", 2), new("lone", 3)], index.Summary.Samples);
        Assert.Equal((2, 1), (index.Bwt.Count("TTACAGG"), index.Bwt.Count("GAATTC")));
    }

    [Fact]
    public void AnIndexOfMixedSamplesOpensWhole()
    {
        using var index = ReadIndex.Open(DataFile("format-2.bwtbin"));
        index.Verify(new RunContext());
        Assert.Equal(2, index.Format);
        Assert.Equal([new("a", 2), new("b", 1)], index.Summary.Samples);
        Assert.Equal([0, 1, 0], Enumerable.Range(0, 3).Select(index.Summary.SampleOf));
        Assert.Equal(["GATTACA", "CCGGTTA", "TTTTGCA"], Enumerable.Range(0, 3).Select(index.RecoverRead));
    }

    [Theory]
    [InlineData("release-0.2.0.graph")]
    [InlineData("release-0.4.0.graph")]
    public void TheGraphOfAnEarlierReleaseIsBuiltAnew(string graph)
    {
        File.Copy(DataFile("format-1-fast.bwtbin"), sandbox["reads.bwtbin"]);
        File.Copy(DataFile(graph), sandbox["reads.bwtbin.graph"]);
        var reuses = sandbox.Shell("for run in 1 2; do bwtbin bin -o out; grep -o 'reused.*' out/run.json; done");
        Assert.Matches(@"\Areused"": false,?\nreused"": true,?\n\z", reuses.Succeeded().Output);
    }

    /// <summary>Each release binned the same two samples of made-up reads, in which one gene lies.</summary>
    [Fact]
    public void TheFoldersOfEarlierReleasesAreRead()
    {
        sandbox.Shell($"tar xzf '{DataFile("released-folders.tar.gz")}'").Succeeded();
        foreach (var folder in new[] { "0.2.0", "0.4.0", "0.6.0" })
        {
            var gene = sandbox.Shell($"bwtbin search --bins {folder} --query gene.fna").Succeeded().Rows[0];
            Assert.Equal(("573", "1"), (gene[2], gene[6]));
            var reads = sandbox.Shell($"bwtbin extract {folder} --fasta -o reads; cat reads/* | grep -c '>'");
            Assert.Equal("2648\n", reads.Succeeded().Output);
        }

        Assert.Equal("0.6.0:1,0.4.0:1", sandbox.Shell("bwtbin compare 0.4.0 0.6.0").Succeeded().Rows[0][1]);
        Assert.Equal("yes", sandbox.Shell("bwtbin strains 0.6.0").Succeeded().Rows[0][6]);
        Assert.Equal("1.0000", sandbox.Shell("bwtbin search --bins 0.6.0 --proteins gene.faa").Succeeded().Rows[0][6]);
        var depths = sandbox.Shell("bwtbin profile 0.2.0/reads.bwtbin --genomes 0.6.0 -o p; cat p/abundance.tsv");
        Assert.Equal([10, 9], depths.Succeeded().Rows.Select(row => Math.Round(double.Parse(row[2], null))));
        sandbox.Shell("bwtbin catalogue 0.6.0 -o genes && bwtbin bin 0.6.0/reads.bwtbin -o 0.6.0").Succeeded();
    }

    /// <summary>A line may be added to surface.txt. None may be changed or removed.</summary>
    [Fact]
    public void CommandsOptionsAndColumnsStay()
    {
        Community.Write(sandbox);
        sandbox.Write("sheet.tsv", "a\tR1.fq\n");
        sandbox.Write("p.faa", ">p\nMEEK\n");
        var columns = sandbox
            .Shell(
                """
                bwtbin bin -1 R1.fq -2 R2.fq -o out; cd out
                for table in bins summary abundance depth profile contigs; do
                    sed -n "1s/^/$table.tsv: /p" $table.tsv
                done
                for command in 'components -k 9' filter 'filter -k 9,10' \
                    'sweep -k 30 --truth ../truth.tsv' 'spectrum -k 9' \
                    'evaluate bins.tsv --truth ../truth.tsv' 'samples ../sheet.tsv' \
                    'search --query ../R1.fq --by-file --bins .' 'strains .' \
                    'search --proteins ../p.faa --bins .' 'search --query ../R1.fq --by-file --by-sample'; do
                  bwtbin $command | sed -n "1s/^/${command%% *}: /p"
                done
                bwtbin info | cut -f 1 | sed 's/^/info: /'
                """
            )
            .Succeeded()
            .Output.Replace('\t', ' ')
            .Split('\n')[..^1];
        var options = Program
            .Root()
            .Subcommands.SelectMany(command =>
                command.Options.Select(option =>
                    string.Join(' ', [command.Name, option.Name, .. option.Aliases, option.HelpName]).TrimEnd()
                )
            );
        var surface = string.Join('\n', options.Concat(columns)) + "\n";
        File.WriteAllText(Path.Combine(PublishedProgram.Repository, "artifacts", "surface.txt"), surface);
        Assert.Equal(File.ReadAllText(DataFile("surface.txt")), surface);
    }

    [Fact]
    public void TheReferenceNamesEveryOption()
    {
        var docs = string.Concat(
            Directory.GetFiles(Path.Combine(PublishedProgram.Repository, "docs"), "*.md").Select(File.ReadAllText)
        );
        Assert.All(Program.Root().Subcommands.SelectMany(command => command.Options), option =>
            Assert.Contains($"`{option.Name}", docs, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/tutorial.md")]
    public void TheCommandsInTheDocsRun(string page)
    {
        var commands = File.ReadAllText(Path.Combine(PublishedProgram.Repository, page))
            .Split("```")
            .Where((_, part) => part % 2 == 1)
            .SelectMany(block => ShownCommand().Matches(block))
            .Select(match => $"bwtbin {match.Groups[1]}")
            .ToList();
        var output = sandbox.Shell(string.Join('\n', commands) + "\ncut -f 1,8,9 bins/summary.tsv").Succeeded().Output;
        Assert.Matches(@"F1 (0\.99|1\.00)", output);

        // The gene's first row names the bin that is named after its species.
        Assert.Matches(@"(?s)\ngene(\t\S+){5}\t(\d)\t(1|0\.9).*\n\2\thigh-gc\t(1|0\.99)", output);
        if (page.Contains("tutorial", StringComparison.Ordinal))
        {
            Assert.Matches(@"\n1\tday1\tday3(\t\S+){3}\tno(\t\S+){3}\t0\t", output);
            Assert.Matches(@"\n1\tday3\tdonor(\t\S+){3}\tyes(\t\S+){3}\t1\t", output);
            Assert.Matches(@"\nresistance(\t\S+){5}\t1(\t\S+){3}\t2\t", output);
            Assert.Matches(@"\nprotein\t1\tbin_1_\w+(\t\S+){3}\t0\.[78]", output);
        }
    }

    [Fact]
    public void BashCompletesCommandsOptionsAndChoices() =>
        Assert.Equal(
            "sweep\n--layout\ncompact\n",
            sandbox
                .Shell(
                    """
                    source <(bwtbin completion bash)
                    try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _bwtbin; echo "${COMPREPLY[*]}"; }
                    try bwtbin sw; try bwtbin index --la; try bwtbin index --layout c
                    """
                )
                .Succeeded()
                .Output
        );

    [NeedsFact("zsh")]
    public void ZshLoadsTheCompletion() =>
        Assert.Contains(
            "-F _bwtbin",
            sandbox
                .Shell("HOME=$PWD zsh -fec 'set +e; source <(bwtbin completion zsh); echo $_comps[bwtbin]'")
                .Succeeded()
                .Output,
            StringComparison.Ordinal
        );

    [NeedsFact("fish")]
    public void FishCompletesCommandsAndOptions() =>
        Assert.Equal(
            "sweep\n--layout\n",
            sandbox
                .Shell(
                    """
                    HOME=$PWD fish -c 'bwtbin completion fish | source
                        complete -C "bwtbin sw"; complete -C "bwtbin index --la"'
                    """
                )
                .Succeeded()
                .Output
        );

    [NeedsFact("script")]
    public void ATerminalGetsProgressAndNoColour()
    {
        Community.Write(sandbox);
        var shown = sandbox.Shell("NO_COLOR=1 script -qec 'bwtbin index R1.fq' /dev/null").Succeeded().Output;
        Assert.Contains("\rbuilding the BWT: ", shown, StringComparison.Ordinal);
        Assert.DoesNotMatch("\e\\[[0-9;]*m", shown);
    }

    [NeedsFact("megahit")]
    public void MegahitAssemblesABinAsItIs()
    {
        Community.Write(sandbox);
        var bases = sandbox
            .Shell(
                """
                bwtbin bin -1 R1.fq -2 R2.fq -o out --write-reads --gzip
                megahit -1 out/reads/bin_1_R1.fq.gz -2 out/reads/bin_1_R2.fq.gz -o assembly --k-list 31 -t 1
                grep -v '>' assembly/final.contigs.fa | wc -c
                """
            )
            .Succeeded()
            .Output;
        Assert.InRange(int.Parse(bases, null), 38_000, 42_000);
    }

    private static string DataFile(string name) => Path.Combine(PublishedProgram.Repository, "tests", "Data", name);

    [GeneratedRegex("^(?:bwtbin|dotnet run --project src/Cli -c Release --) ([^#\n]+)", RegexOptions.Multiline)]
    private static partial Regex ShownCommand();
}
