using Bwtbin.Binning;
using Bwtbin.Binning.Comparing;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Execution;

namespace Bwtbin.Tests.Cli;

/// <summary>Studies that are binned in groups.</summary>
public sealed class CompareTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly Families random = new(1, isNucleotide: true);
    private readonly BinMatcher matcher = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void StrainsAndPartsMatchButRelativesDoNotEvenThroughAMixedBin()
    {
        var (one, other) = (random.Random(100_000), random.Random(90_000));
        AddRun(mixedBin: 0, one, other);
        AddRun(
            mixedBin: 3,
            random.Mutate(other[..80_000], 0.03),
            random.Mutate(one[..70_000], 0.12),
            one[..60_000] + other[..45_000],
            one[..20_000]
        );
        Assert.Equal(["0:1 1:4 1:3", "0:2 1:1", "1:2"], Species());
    }

    [Fact]
    public void APartJoinsItsSpeciesAndNotTheBinThatItContaminates()
    {
        var (one, other) = (random.Random(100_000), random.Random(100_000));
        var (main, part) = (other[..85_000], other[85_000..]);
        AddRun(mixedBin: 0, one + part, main);
        AddRun(mixedBin: 0, one, other[25_000..]);
        AddRun(mixedBin: 0, one[10_000..], part);
        Assert.Equal(["0:1 1:1 2:1", "0:2 1:2 2:2"], Species());
    }

    [Fact]
    public void BinsOfAFewHundredBasesMatchThemselves()
    {
        string[] files =
        [
            .. Enumerable.Range(1, 20).Select(i => sandbox.Write($"{i}.fa", $">c\n{random.Random(400 + (100 * i))}\n")),
        ];
        matcher.AddGenomes(files, _ => false, new RunContext());
        matcher.AddGenomes(files, _ => false, new RunContext());
        Assert.Equal(Enumerable.Range(1, 20).Select(i => $"0:{i} 1:{i}").Order(), Species().Order());
    }

    [NeedsFact("snakemake")]
    public void TheWorkflowBinsEachGroupAndMatchesTheirBins()
    {
        Community.Write(sandbox);
        sandbox.Write("sheet.csv", "sample,group,R1,R2\na,gut,R1.fq,R2.fq\nb,skin 2,R1.fq,\nc,gut,c.fq,\n");
        var table = sandbox.Shell(
            $"""
            cp R2.fq c.fq
            XDG_CACHE_HOME=$PWD/.cache snakemake -s '{PublishedProgram.Repository}/workflow/Snakefile' --cores 2 \
                --config samples=sheet.csv >&2
            bwtbin bin --samples sheet.csv --group gut -o alone --write-reads --gzip
            diff -r -x '*.json' -x '.snakemake*' alone results/groups/gut/bins
            cut -f 2,5- results/species.tsv
            """
        );
        Assert.Matches(
            @"\Abins\ta\tc\tb\n(\S*(gut|skin_2)/bins:\d,\S*(gut|skin_2)/bins:\d(\t[1-9][\d.]+){3}\n){2}\z",
            table.Succeeded().Output
        );
    }

    [Fact]
    public void RunsOnIndexesElsewhereAreCompared()
    {
        Community.Write(sandbox);
        var result = sandbox.Shell(
            "bwtbin index -1 R1.fq -2 R2.fq; bwtbin bin -o x; cp -r x y; cd x; bwtbin compare . ../y"
        );
        Assert.StartsWith(
            "species\tbins\tgenome_size\tidentity\t.:sample\t../y:sample\n",
            result.Succeeded().Output,
            StringComparison.Ordinal
        );
        Assert.Equal(2, result.Rows.Length);
    }

    [Fact]
    public void AFolderThatBinDidNotWriteIsRefused() =>
        sandbox.Shell("mkdir x y; bwtbin compare x y").Failed(1, "is not a folder as 'bin' wrote it");

    [Fact]
    public void AGroupThatTheSheetLacksIsRefused() =>
        sandbox
            .Shell("touch R1.fq; echo a,R1.fq > s; bwtbin index --samples s --group gut")
            .Failed(1, "no sample of the group 'gut'");

    [Fact]
    public void ABatchLogGetsALineForEachStageThatTookAWhile()
    {
        var (lines, clock) = (new List<string>(), new Clock());
        var log = new StageLog(lines.Add, clock);
        foreach (
            var (stage, done, seconds) in new[]
            {
                ("quick", 0, 0),
                ("long", 1, 30),
                ("long", 2, 31),
                ("long", 3, 9),
                ("last", 0, 2),
            }
        )
        {
            log.Report(new StageProgress(stage, done, 4));
            clock.Seconds += seconds;
        }

        log.EndStage();
        var withoutCpu = lines.Select(line => line.Split(" (CPU ")[0]);
        Assert.Equal(["long: 75%", "long: done in 70.0 s", "last: done in 2.0 s"], withoutCpu);
    }

    [Fact]
    public void TheOutlookTakesItsPaceFromTheStagesThatWereRun()
    {
        var clock = new Clock();
        var (whole, cached) = (new Outlook(clock), new Outlook(clock));
        whole.Note(new StageProgress("reading", 5000, 0));
        Assert.Equal("", whole.Text());

        // Reading is 3% of a run, and the BWT 14%.
        clock.Seconds = 600;
        whole.Note(new StageProgress("building the BWT", 1, 2));
        Assert.Equal("; 10% of the run, about 90 min left", whole.Text());
        whole.Note(new StageProgress("reading", 1, 2));
        whole.Note(new StageProgress("something else", 1, 2));
        Assert.Equal("; 10% of the run, about 90 min left", whole.Text());

        // Of the last two stages, which take as long as each other, one is done.
        cached.Note(new StageProgress("describing the bins", 0, 0));
        cached.Note(new StageProgress("linking contigs", 0, 9));
        Assert.Equal("; 50% of the run, about 10 min left", cached.Text());
    }

    private sealed class Clock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }

    /// <summary>Each genome is a bin. It is read twice, and something else once, as errors are.</summary>
    private void AddRun(int mixedBin, params string[] genomes)
    {
        string[] reads =
        [
            .. genomes.SelectMany(genome => new[] { genome, Naive.ReverseComplement(genome), random.Random(300_000) }),
        ];
        using var index = new ReadCase(reads, K: 1, Pairs: 0, Threads: 2).Build();
        matcher.Add(index, Partition.Of([.. reads.Select((_, read) => 1 + (read / 3))]), bin => bin == mixedBin);
    }

    private IEnumerable<string> Species() =>
        matcher.Match().Select(species => string.Join(' ', species.Select(bin => $"{bin.Run}:{bin.Bin}")));
}
