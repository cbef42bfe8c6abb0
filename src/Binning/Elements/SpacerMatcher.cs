using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Elements;

/// <summary>Finds spacers in DNA, with up to two mismatches. So one of a spacer's three parts has none.</summary>
internal sealed class SpacerMatcher
{
    public const int MaxMismatches = 2;

    /// <summary>A shorter spacer would match by chance.</summary>
    public const int MinLength = (MaxMismatches + 1) * PartLength;

    private const int PartLength = 8;

    private readonly List<(int Spacer, int Offset, byte[] Letters)>?[] byPart = new List<(int, int, byte[])>?[
        1 << (PartLength * Dna.CodeBits)
    ];

    public SpacerMatcher(IEnumerable<string> spacers)
    {
        foreach (var (number, spacer) in spacers.Index().Where(own => own.Item.Length >= MinLength))
        {
            var forward = Encoding.ASCII.GetBytes(spacer);
            foreach (var letters in (byte[][])[forward, Dna.ReverseComplement(forward)])
            {
                for (var offset = 0; offset < MinLength; offset += PartLength)
                {
                    (byPart[Dna.Pack(letters.AsSpan(offset, PartLength))] ??= []).Add((number, offset, letters));
                }
            }
        }
    }

    /// <summary>
    /// Each match on either strand, as the spacer's number and its start. One may be listed several times.
    /// </summary>
    public List<(int Spacer, int Start)> In(ReadOnlySpan<byte> letters)
    {
        var (found, word) = (new List<(int, int)>(), 0UL);
        for (var end = 1; end <= letters.Length; end++)
        {
            word = Dna.Next(word, Dna.CodeOf(letters[end - 1]), PartLength);
            foreach (var (spacer, offset, own) in CollectionsMarshal.AsSpan(byPart[word]))
            {
                var start = end - PartLength - offset;
                if (
                    start >= 0
                    && start + own.Length <= letters.Length
                    && Dna.Mismatches(letters.Slice(start, own.Length), own) <= MaxMismatches
                )
                {
                    found.Add((spacer, start));
                }
            }
        }

        return found;
    }
}
