using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Consensus;

/// <summary>A change of one base in a template. All that there are at one position have neighbouring numbers.</summary>
internal readonly record struct Change(int Number)
{
    public const int PerPosition = (2 * Dna.Size) + 1;

    public int Position => Number / PerPosition;

    /// <summary>The bases that the template gains: 1, 0 or −1.</summary>
    public int Growth => 1 - (Number % PerPosition / Dna.Size);

    private byte Code => (byte)(Number % PerPosition % Dna.Size);

    /// <summary>Before the base at a position.</summary>
    public static Change Insertion(int position, int code) => new((position * PerPosition) + code);

    public static Change Substitution(int position, int code) => new((position * PerPosition) + Dna.Size + code);

    public static Change Deletion(int position) => new((position * PerPosition) + (2 * Dna.Size));

    public void ApplyTo(List<byte> template)
    {
        template.RemoveRange(Position, Growth > 0 ? 0 : 1);
        if (Growth >= 0)
        {
            template.Insert(Position, Code);
        }
    }
}
