using Bwtbin.Index.Execution;
using Bwtbin.Index.Grouping;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Linclust;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Jobs;

/// <summary>
/// One part of one step of a pass of Linclust, for a workflow to run on a machine of its own.
/// Past the last pass, a job has nothing to add.
/// </summary>
public sealed class LinclustJob : IDisposable
{
    private readonly DisposalScope scope;
    private readonly JobInputs inputs;
    private readonly LinclustState state;
    private readonly LinclustRun linclust;
    private readonly RunContext run;

    /// <summary>Sets up the first level of clustering, as the files of earlier jobs leave it.</summary>
    public LinclustJob(SequenceSet sequences, LinclustOptions options, IEnumerable<string> earlier, RunContext run)
    {
        using var scratch = new DisposalScope();
        this.run = run = SequenceClusterer.Start(sequences, options, run);
        var database = new Database(sequences, options, scratch, run);
        var level = new Level(database, options);
        sequences.Evict();
        inputs = new JobInputs(earlier, level, options, scratch);
        state = scratch.Add(new LinclustState(database.Count, run));
        inputs.Restore(state, run);
        linclust = new LinclustRun(level, options, state, run);
        scope = scratch.Transfer();
    }

    /// <summary>Does the job, writes its file, and says what came of it.</summary>
    public string Run(JobStep step, Part part, Stream output) =>
        step switch
        {
            JobStep.Kmers => MatchKmers(part, output),
            JobStep.Align => Align(part, output),
            _ => Join(output),
        };

    /// <summary>Releases the memory.</summary>
    public void Dispose() => scope.Dispose();

    private string MatchKmers(Part part, Stream output)
    {
        using var found = linclust.HasPassLeft ? linclust.Match(part, KmerMatch.ByDiagonal) : linclust.Combine([]);
        Write(output, JobStep.Kmers, part, found.Items);
        return $"{found.Items.Length:N0} k-mer matches";
    }

    private string Align(Part part, Stream output)
    {
        using var found = linclust.Combine(inputs.AllPartsOf(JobStep.Kmers).SelectMany(file => file.Matches));
        using var admitted = new MemberList<KmerMatch>(linclust.Admit(found, part), run);
        found.Dispose();
        using var unsorted = new ExternalSort<AlignmentResult>(run.Memory.BufferBudget, run);
        linclust.Step.AlignAhead(admitted, unsorted);
        using var outcomes = new MemberList<AlignmentResult>(unsorted.Items(), run);
        Write(output, JobStep.Align, part, admitted.Items, outcomes.Items);
        return $"{admitted.Items.Length:N0} matches admitted, and {outcomes.Items.Length:N0} pairs tried";
    }

    private string Join(Stream output)
    {
        var parts = inputs.AllPartsOf(JobStep.Align);
        if (linclust.HasPassLeft)
        {
            state.Filter = parts[0].Filter;
            linclust.AddMatches(parts.SelectMany(file => file.Matches));
            using var unsorted = ExternalSort.Of(parts.SelectMany(file => file.Outcomes), run);
            using var outcomes = new MemberList<AlignmentResult>(unsorted.Items(), run);
            unsorted.Dispose();
            linclust.Step.PlaceAll(outcomes);
        }

        Write(output, JobStep.Greedy, Part.Whole, state.Matches.Items);
        var (all, answered) = linclust.Step.Attempts;
        var clusters = Enumerable.Range(0, state.Placed!.Length).Count(state.IsRepresentative);
        return $"{clusters:N0} clusters after pass {state.Passes}; {answered:N0} of {all:N0} pairs were tried ahead";
    }

    private void Write(
        Stream output,
        JobStep step,
        Part part,
        Stored<KmerMatch> matches,
        Stored<AlignmentResult> outcomes = default
    ) => JobFile.Write(output, new JobLabel(inputs.Origin, step, state.Passes, part), state, matches, outcomes, run);
}
