namespace Bwtbin.ProteinCluster.Linclust;

/// <summary>The short words of one sequence, hashed. Counting those that another has costs a tenth of an alignment, and gaps do not upset it.</summary>
internal sealed class WordSet(bool isNucleotide)
{
    private const int SlotBits = 15;
    private const int BitsPerResidue = 5;
    private const ulong Spread = 0x9E37_79B9_7F4A_7C15;

    // The shift drops every residue but the last three, or for bases the last eight, from a product.
    private readonly ulong multiplier = Spread << (64 - (BitsPerResidue * (isNucleotide ? 8 : 3)));
    private readonly byte[] slots = new byte[1 << SlotBits];
    private byte[] sequence = [];

    /// <summary>The positions of a target that end one of a sequence's words.</summary>
    public int CountShared(byte[] query, ReadOnlySpan<byte> target)
    {
        if (query != sequence)
        {
            Mark(sequence, 0);
            Mark(sequence = query, 1);
        }

        var (count, code, table, factor) = (0, 0UL, slots, multiplier);
        foreach (var residue in target)
        {
            code = (code << BitsPerResidue) | residue;
            count += table[(code * factor) >> (64 - SlotBits)];
        }

        return count;
    }

    private void Mark(ReadOnlySpan<byte> residues, byte value)
    {
        ulong code = 0;
        foreach (var residue in residues)
        {
            code = (code << BitsPerResidue) | residue;
            slots[(code * multiplier) >> (64 - SlotBits)] = value;
        }
    }
}
