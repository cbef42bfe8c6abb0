namespace Bwtbin.Index.Execution;

/// <summary>What a stage of a computation cost, in CPU seconds.</summary>
public sealed class StageWork
{
    internal StageWork(string stage, Cost cost, double serial) =>
        (Stage, Work, Serial, Span, Estimate) = (stage, cost.Work, serial, cost.Span, cost.Estimate);

    /// <summary>Its name, as progress gives it.</summary>
    public string Stage { get; }

    /// <summary>All of its work.</summary>
    public double Work { get; }

    /// <summary>The work that one thread did outside any loop that threads share.</summary>
    public double Serial { get; }

    /// <summary>Its longest chain of dependent work: the time that it would take on endless cores.</summary>
    public double Span { get; }

    /// <summary>
    /// The time that it would take with a core for each thread. Waiting for locks, memory and disks is left out.
    /// </summary>
    public double Estimate { get; }
}

/// <summary>The same measures for any piece of work. A sum is that of pieces that are done in order.</summary>
internal readonly record struct Cost(double Work, double Span, double Estimate)
{
    public static Cost Serial(double seconds) => new(seconds, seconds, seconds);

    public static Cost operator +(Cost a, Cost b) => new(a.Work + b.Work, a.Span + b.Span, a.Estimate + b.Estimate);

    public Cost Beside(Cost other) =>
        new(Work + other.Work, Math.Max(Span, other.Span), Math.Max(Estimate, other.Estimate));
}
