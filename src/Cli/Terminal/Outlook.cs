using Bwtbin.Index.Execution;

namespace Bwtbin.Cli.Terminal;

/// <summary>
/// How far a whole run of <c>bin</c> has come, and about how long is left. It knows the usual share of each stage, and
/// takes the pace from the stages that this run has passed. So one that starts from an index or a cache is no
/// different.
/// </summary>
internal sealed class Outlook(TimeProvider clock)
{
    /// <summary>Reads of a greater mean length take their time as long ones do.</summary>
    public const long MeanOfLongReads = 600;

    // Until so many percent of the usual work are done, the pace says too little.
    private const double MinDone = 3;

    // The stages in their order, each with those that follow it up to the next, and its percentage of a run on short
    // and on long reads. They are from --work-table.
    private static readonly (string Name, double OfShort, double OfLong)[] Stages =
    [
        ("reading", 3, 2),
        ("building the BWT", 14, 23),
        ("traversing the index", 9, 6),
        ("walking the reads", 12, 6),
        ("overlapping long reads", 0, 10),
        ("placing long reads", 0, 9),
        ("aligning reads", 9, 0),
        ("laying out reads", 5, 0),
        ("cutting scaffolds", 7, 1),
        ("finding single-copy markers", 11, 1),
        ("assembling the bins", 16, 9),
        ("finding strains", 4, 26),
        ("assembling the strains", 4, 4),
        ("describing the bins", 3, 2),
        ("linking contigs", 3, 1),
    ];

    private readonly long startedAt = clock.GetTimestamp();
    private readonly bool[] isPassed = new bool[Stages.Length];
    private int current;
    private double withinStage;

    public bool AreReadsLong { get; set; }

    public void Note(StageProgress progress)
    {
        var stage = Array.FindIndex(Stages, current, one => one.Name == progress.Stage);
        if (stage >= 0)
        {
            var fraction = progress.Total > 0 ? Math.Min(1, (double)progress.Done / progress.Total) : 0;
            withinStage = stage > current ? fraction : Math.Max(withinStage, fraction);
            (current, isPassed[stage]) = (stage, true);
        }
    }

    /// <summary>How the run stands, to follow a stage's own progress; or nothing, if that is not yet known.</summary>
    public string Text()
    {
        var ofCurrent = withinStage * ShareOf(current);
        var done = Enumerable.Range(0, current).Where(stage => isPassed[stage]).Sum(ShareOf) + ofCurrent;
        var left = Enumerable.Range(current, Stages.Length - current).Sum(ShareOf) - ofCurrent;
        if (done < MinDone)
        {
            return "";
        }

        var time = clock.GetElapsedTime(startedAt) * (left / done);
        return $"; {Math.Min(99, 100 * done / (done + left)):F0}% of the run, {TextOf(time)} left";
    }

    private static string TextOf(TimeSpan time) =>
        time.TotalMinutes < 1 ? "under a minute"
        : time.TotalHours < 2 ? $"about {time.TotalMinutes:F0} min"
        : $"about {time.TotalHours:F1} h";

    private double ShareOf(int stage) => AreReadsLong ? Stages[stage].OfLong : Stages[stage].OfShort;
}
