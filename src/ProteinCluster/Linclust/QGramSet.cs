using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>
/// A q-gram filter (Ukkonen 1992): the short k-mers of one sequence, hashed. Counting those that another has costs a
/// tenth of an alignment, and gaps do not upset it.
/// </summary>
internal sealed class QGramSet(bool isNucleotide)
{
    /// <summary>A longer sequence fills so many slots that the count says little.</summary>
    public const int MaxLength = 1 << (SlotBits - 1);

    private const int SlotBits = 15;
    private const int BasesPerWord = 8;
    private const int AminoAcidsPerWord = 3;

    // The shift drops every residue but those of the last word from a product.
    private readonly ulong multiplier =
        SplitMix.Golden << (Word.Size - (Residues.CodeBits * (isNucleotide ? BasesPerWord : AminoAcidsPerWord)));
    private readonly byte[] slots = new byte[1 << SlotBits];
    private byte[] sequence = [];

    /// <summary>The residues in a word.</summary>
    public int Length => isNucleotide ? BasesPerWord : AminoAcidsPerWord;

    /// <summary>The positions of a target that end one of a sequence's words.</summary>
    public int CountShared(byte[] query, ReadOnlySpan<byte> target)
    {
        if (query != sequence)
        {
            Mark(sequence, 0);
            Mark(sequence = query, 1);
        }

        var count = 0;
        var code = 0UL;
        var table = slots;
        var factor = multiplier;
        foreach (var residue in target)
        {
            code = (code << Residues.CodeBits) | residue;
            count += table[(code * factor) >> (Word.Size - SlotBits)];
        }

        return count;
    }

    private void Mark(ReadOnlySpan<byte> residues, byte value)
    {
        ulong code = 0;
        foreach (var residue in residues)
        {
            code = (code << Residues.CodeBits) | residue;
            slots[(code * multiplier) >> (Word.Size - SlotBits)] = value;
        }
    }
}
