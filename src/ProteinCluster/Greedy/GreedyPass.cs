using Bwtbin.Index.Execution;

namespace Bwtbin.ProteinCluster.Greedy;

/// <summary>
/// Greedy incremental clustering: from the longest down, each sequence joins a representative or becomes one. Threads
/// take sequences in order, and one that asks about an earlier sequence waits for it: so the result is that of a single
/// thread.
/// </summary>
internal sealed class GreedyPass(int count, string stage, RunContext run)
{
    private const int SequencesPerReport = 1024;

    private readonly bool[] isDone = new bool[count];
    private volatile bool hasFailed;

    public Membership[] Memberships { get; } = new Membership[count];

    /// <summary>The membership of an earlier sequence.</summary>
    public Membership this[int sequence]
    {
        get
        {
            for (var spin = default(SpinWait); !Volatile.Read(ref isDone[sequence]) && !hasFailed;)
            {
                run.Cancellation.ThrowIfCancellationRequested();
                spin.SpinOnce(sleep1Threshold: -1);
            }

            return Memberships[sequence];
        }
    }

    /// <summary>Places a range of some sequences, given each one's worker and place in the list.</summary>
    public void Place(int[] sequences, int first, int end, Func<int, int, Membership?> place) =>
        run.For(end - first, (worker, task) =>
        {
            var number = first + task;
            var finished = false;
            try
            {
                if (number % SequencesPerReport == 0)
                {
                    run.Report(stage, number, sequences.Length);
                }

                Memberships[sequences[number]] = place(worker, number) ?? Membership.Own(sequences[number]);
                Volatile.Write(ref isDone[sequences[number]], finished = true);
            }
            finally
            {
                if (!finished)
                {
                    hasFailed = true;
                }
            }
        });
}
