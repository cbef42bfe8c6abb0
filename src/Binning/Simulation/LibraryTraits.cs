namespace Bwtbin.Binning.Simulation;

/// <summary>How a made-up library departs from even, clean sequencing.</summary>
internal sealed record LibraryTraits
{
    public static LibraryTraits Even { get; } = new();

    /// <summary>Every trait, about as strong as in a PCR library of a growing community.</summary>
    public static LibraryTraits Real { get; } =
        new()
        {
            GcBias = 2.5,
            Growth = 1.8,
            Patchiness = 0.2,
            Inserts = (100, 550),
            Duplicates = 0.05,
            Chimeras = 0.01,
            ErrorRate = 0.004,
            PoorReads = 0.03,
        };

    /// <summary>The depth at 50% GC over that at 30% or 70%.</summary>
    public double GcBias { get; init; } = 1;

    /// <summary>The depth at the origin of replication over that at the terminus.</summary>
    public double Growth { get; init; } = 1;

    /// <summary>The deviation of log depth from one patch of a few hundred bases to the next.</summary>
    public double Patchiness { get; init; }

    /// <summary>
    /// The shortest and the longest. A read runs through an insert shorter than itself into the adapter.
    /// </summary>
    public (int Min, int Max) Inserts { get; init; } = (300, 500);

    /// <summary>The fraction of pairs that are PCR copies of another.</summary>
    public double Duplicates { get; init; }

    /// <summary>The fraction of pairs whose second mate comes from another molecule.</summary>
    public double Chimeras { get; init; }

    /// <summary>The fraction of bases that are misread.</summary>
    public double ErrorRate { get; init; } = 0.002;

    /// <summary>The fraction of reads that have ten times the errors, and an N.</summary>
    public double PoorReads { get; init; }
}
