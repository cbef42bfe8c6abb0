using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.ProteinCluster.Searching;

/// <summary>
/// Where each word lies in some proteins. A word is six residues out of eight, in Linclust's reduced alphabet. A spaced
/// word finds more relatives than one without gaps, since its neighbours fail less often together (Ma et al. 2002).
/// </summary>
internal sealed class QueryWords
{
    /// <summary>Proteins lie end to end, with so many unknown residues around each that no extension passes.</summary>
    public const int Padding = 19;

    private const string Pattern = "11011011";
    private const int BitsPerClass = 4;
    private const int SlotBits = 22;

    // Of the 120 pairs among the residues in and around a word, about 7 are equal in a usual protein.
    private const int Surrounding = 16;
    private const int MinEqualPairsOfSimple = 24;
    private const uint Multiplier = 0x9E37_79B1;

    private static readonly uint WordMask = Pattern.Aggregate(0u, (mask, use) =>
        (mask << BitsPerClass) | (use == '1' ? 0xFu : 0)
    );

    private readonly int[] firstOfSlot = new int[(1 << SlotBits) + 1];
    private readonly int[] places;
    private readonly int[] starts;

    public QueryWords(List<byte[]> proteins)
    {
        Proteins = proteins;
        starts = new int[proteins.Count + 1];
        starts[0] = Padding;
        foreach (var (i, protein) in proteins.Index())
        {
            starts[i + 1] = starts[i] + protein.Length + Padding;
        }

        Text = new byte[starts[^1]];
        Array.Fill(Text, Unknown);
        foreach (var (i, protein) in proteins.Index())
        {
            protein.CopyTo(Text, starts[i]);
        }

        var slots = SlotsOf(Text);
        DropSimpleWords(Text, slots);
        Array.ForEach(slots, slot => firstOfSlot[Math.Max(0, slot)] += slot >= 0 ? 1 : 0);
        for (var slot = 1; slot < firstOfSlot.Length; slot++)
        {
            firstOfSlot[slot] += firstOfSlot[slot - 1];
        }

        places = new int[firstOfSlot[^1]];
        for (var place = 0; place < slots.Length; place++)
        {
            if (slots[place] >= 0)
            {
                places[--firstOfSlot[slots[place]]] = place;
            }
        }
    }

    public static byte Unknown { get; } = Residues.CodeOf('X');

    public List<byte[]> Proteins { get; }

    /// <summary>The proteins end to end.</summary>
    public byte[] Text { get; }

    /// <summary>For each residue, the slot of the word that ends with it; or −1 if that has an unknown one.</summary>
    public static int[] SlotsOf(ReadOnlySpan<byte> residues)
    {
        var (classes, slots) = (AminoAcidAlphabets.Linclust.Classes, new int[residues.Length]);
        var (word, known, unknown) = (0u, 0, Unknown);
        for (var i = 0; i < residues.Length; i++)
        {
            word = (word << BitsPerClass) | (uint)classes[residues[i]];
            known = residues[i] == unknown ? 0 : known + 1;
            slots[i] = known >= Pattern.Length ? (int)(((word & WordMask) * Multiplier) >> (32 - SlotBits)) : -1;
        }

        return slots;
    }

    /// <summary>Where the words of a slot end in the text. A few are other words.</summary>
    public ReadOnlySpan<int> PlacesOf(int slot) => places.AsSpan(firstOfSlot[slot]..firstOfSlot[slot + 1]);

    public void PrefetchSlot(int slot) => firstOfSlot.Prefetch(Math.Max(0, slot));

    public void PrefetchPlaces(int slot) => places.Prefetch(firstOfSlot[Math.Max(0, slot)]);

    /// <summary>The protein that has a place of the text, and the place within that.</summary>
    public (int Protein, int Residue) Locate(int place)
    {
        var protein = Array.BinarySearch(starts, place) is var found && found >= 0 ? found : ~found - 1;
        return (protein, place - starts[protein]);
    }

    /// <summary>
    /// A stretch of few kinds of residues, such as the GGAGGNGG of Mycobacterium's PE proteins, matches every other
    /// such stretch in thousands of ways. It starts no alignment, though one may run through it.
    /// </summary>
    private static void DropSimpleWords(byte[] text, int[] slots)
    {
        var (counts, pairs) = (new int[1 << Residues.CodeBits], 0);
        for (var end = 0; end < text.Length + (Surrounding / 4); end++)
        {
            pairs += end < text.Length && text[end] != Unknown ? counts[text[end]]++ : 0;
            pairs -= end >= Surrounding && text[end - Surrounding] != Unknown ? --counts[text[end - Surrounding]] : 0;
            if (pairs >= MinEqualPairsOfSimple)
            {
                slots[end - (Surrounding / 4)] = -1;
            }
        }
    }
}
