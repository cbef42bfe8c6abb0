using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>A byte for each of the 32 residue codes, looked up sixteen residues at a time.</summary>
internal readonly ref struct ResidueTable(ReadOnlySpan<byte> values)
{
    public const int Size = 1 << Residues.CodeBits;

    private const byte Half = Size / 2;

    private readonly ReadOnlySpan<byte> values = values;
    private readonly Vector128<byte> low = Vector128.Create(values);
    private readonly Vector128<byte> high = Vector128.Create(values[Half..]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<byte> LookUp(Vector128<byte> codes) =>
        Vector128.Shuffle(low, codes) | Vector128.Shuffle(high, codes - Vector128.Create(Half));

    /// <summary>Replaces each code with its value.</summary>
    public void Translate(Span<byte> codes)
    {
        for (; codes.Length >= Half; codes = codes[Half..])
        {
            LookUp(Vector128.Create<byte>(codes)).CopyTo(codes);
        }

        foreach (ref var code in codes)
        {
            code = values[code];
        }
    }

    public long Sum(ReadOnlySpan<byte> codes)
    {
        long sum = 0;
        for (; codes.Length >= Half; codes = codes[Half..])
        {
            var (first, second) = Vector128.Widen(LookUp(Vector128.Create(codes)));
            sum += Vector128.Sum(first + second);
        }

        foreach (var code in codes)
        {
            sum += values[code];
        }

        return sum;
    }
}
