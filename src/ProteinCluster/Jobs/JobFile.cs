using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Linclust;

namespace Bwtbin.ProteinCluster.Jobs;

/// <summary>The jobs that a pass of Linclust is cut into, in their order.</summary>
public enum JobStep
{
    /// <summary>Matches a part of the k-mers.</summary>
    Kmers,

    /// <summary>Aligns a part of the matches.</summary>
    Align,

    /// <summary>Clusters, with the results of all parts.</summary>
    Greedy,
}

/// <summary>What a job's file holds.</summary>
/// <param name="Origin">A hash of the sequences and the options.</param>
/// <param name="Step">The job that wrote it.</param>
/// <param name="Passes">The passes that were done when it was written.</param>
/// <param name="Part">That job's part of the step.</param>
internal readonly record struct JobLabel(ulong Origin, JobStep Step, int Passes, Part Part);

/// <summary>The file that one job of Linclust hands to the next, as docs/formats.md describes it.</summary>
internal sealed class JobFile(string path, SectionSet sections)
{
    private const string LabelSection = "label";
    private const string FilterSection = "filter";
    private const string MatchesSection = "matches";
    private const string OutcomesSection = "verdicts";
    private const string PlacedSection = "placed";
    private const string RejectedSection = "rejected";

    private static readonly FileKind Kind = new("BWTBINLC", 1, "job file", "bwtbin cluster-step");

    public string Path => path;

    public JobLabel Label { get; } = sections.Get<JobLabel>(LabelSection)[0];

    public DiagonalFilter? Filter => sections.Get<DiagonalFilter>(FilterSection).Span is [var filter] ? filter : null;

    public IEnumerable<KmerMatch> Matches => Each<KmerMatch>(MatchesSection);

    public IEnumerable<AlignmentResult> Outcomes => Each<AlignmentResult>(OutcomesSection);

    public static JobFile Open(string path, DisposalScope scope)
    {
        var sections = SectionFile.Map(path, Kind, scope);
        var file = new JobFile(path, sections);
        sections.Evict();
        return file;
    }

    /// <summary>Only the file of a greedy step holds the whole state.</summary>
    public static void Write(
        Stream stream,
        JobLabel label,
        LinclustState state,
        Stored<KmerMatch> matches,
        Stored<AlignmentResult> outcomes,
        RunContext run
    )
    {
        using var scratch = new DisposalScope();
        var sections = new SectionSet("the job's result", Kind);
        sections.Add<JobLabel>(LabelSection, [label], scratch);
        sections.Add<DiagonalFilter>(FilterSection, state.Filter is { } filter ? [filter] : [], scratch);
        sections.Add(MatchesSection, matches);
        sections.Add(OutcomesSection, outcomes);
        if (label.Step == JobStep.Greedy)
        {
            var placed = state.Placed!.Select(
                (own, member) => AlignmentResult.Of(KmerMatch.Of(member, own.Representative, own.Diagonal), own)
            );
            sections.Add(PlacedSection, Spooled(placed));
            sections.Add(
                RejectedSection,
                Spooled(state.Rejected.SelectMany(attempts => (attempts ?? []).Prepend(attempts?.Length ?? 0)))
            );
        }

        SectionFile.Write(sections, stream);

        Stored<T> Spooled<T>(IEnumerable<T> items)
            where T : unmanaged
        {
            using var spool = new Spool<T>(run.Memory.BufferBudget, run.Memory.TempFolder);
            foreach (var item in items)
            {
                spool.Add(item);
            }

            return spool.Finish(scratch);
        }
    }

    /// <summary>Sets a fresh state to that after this file's greedy step.</summary>
    public void Restore(LinclustState state, RunContext run)
    {
        state.Passes = Label.Passes;
        state.Filter = Filter;
        state.Matches = new MemberList<KmerMatch>(Matches, run);
        state.Placed = new Membership[state.Rejected.Length];
        foreach (var (member, outcome) in Each<AlignmentResult>(PlacedSection).Index())
        {
            state.Placed[member] = outcome.MembershipOf(new KmerMatch(outcome.Key, outcome.Offset, 1))!.Value;
        }

        using var numbers = Each<int>(RejectedSection).GetEnumerator();
        for (var member = 0; member < state.Rejected.Length; member++)
        {
            state.Rejected[member] = [.. Enumerable.Range(0, Next()).Select(_ => Next())];
        }

        int Next() => numbers.MoveNext() ? numbers.Current : throw sections.Damaged("it is cut short");
    }

    private IEnumerable<T> Each<T>(string section)
        where T : unmanaged
    {
        foreach (var item in sections.Find<T>(section).Each())
        {
            yield return item;
        }

        sections.Evict();
    }
}
