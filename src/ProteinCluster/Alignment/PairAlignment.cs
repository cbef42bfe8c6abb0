namespace Bwtbin.ProteinCluster.Alignment;

/// <summary>
/// An alignment: its score and columns, the residues that it spans, and the diagonals that it runs through.
/// </summary>
internal readonly record struct PairAlignment(
    int Score,
    Columns Columns,
    int QueryStart,
    int QueryEnd,
    int TargetStart,
    int TargetEnd,
    Band Path
)
{
    public int QuerySpan => QueryEnd - QueryStart;

    public int TargetSpan => TargetEnd - TargetStart;
}
