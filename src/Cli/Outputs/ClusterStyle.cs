using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Outputs;

/// <summary>How clusters are written.</summary>
/// <param name="WithClstr">Whether CD-HIT's file is written too.</param>
/// <param name="HasMmseqsIds">Whether IDs are cut by all of MMseqs2's rules.</param>
/// <param name="ReadsSizes">Whether a record stands for as many reads as its header says.</param>
/// <param name="WritesSizes">Whether a representative's header gets its cluster's reads.</param>
internal sealed record ClusterStyle(bool WithClstr, bool HasMmseqsIds, bool ReadsSizes, bool WritesSizes)
{
    public ReadOnlySpan<byte> IdOf(SequenceSet sequences, int record) =>
        HasMmseqsIds ? SequenceIds.AsMmseqs(sequences.HeaderOf(record)) : sequences.IdOf(record);
}
