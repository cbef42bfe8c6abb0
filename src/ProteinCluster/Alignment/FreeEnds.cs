namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>Which ends of an alignment may leave residues out at no cost.</summary>
[Flags]
internal enum FreeEnds
{
    None = 0,

    /// <summary>It may start anywhere in one of the sequences.</summary>
    Start = 1,

    /// <summary>It may end anywhere in one of the sequences.</summary>
    End = 2,

    /// <summary>It may start anywhere in both.</summary>
    LocalStart = 4 | Start,

    /// <summary>It may end anywhere in both.</summary>
    LocalEnd = 8 | End,

    Local = LocalStart | LocalEnd,
}
