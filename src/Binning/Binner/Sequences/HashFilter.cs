using System.Collections;
using Bwtbin.Index.Bits;

namespace Bwtbin.Binning.Sequences;

/// <summary>Says which hashes of k-mers are wanted.</summary>
internal interface IHashTest
{
    bool Passes(ulong hash);
}

/// <summary>Passes the hashes that it was given, and few others. It looks at their highest bits.</summary>
internal readonly struct HashFilter(int highestBits) : IHashTest
{
    private readonly int shift = Word.Size - highestBits;
    private readonly BitArray bits = new(1 << highestBits);

    public void Add(ulong hash) => bits[(int)(hash >> shift)] = true;

    public bool Passes(ulong hash) => bits[(int)(hash >> shift)];
}
