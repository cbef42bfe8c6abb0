using Bwtbin.Index.Sequences;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>A place where a gene may start.</summary>
/// <param name="Position">Its first base.</param>
/// <param name="Codon">Its place in <see cref="ReadingFrames.StartCodons"/>, or <see cref="Edge"/>.</param>
/// <param name="Sites">The kinds of <see cref="RibosomeSites"/> before it.</param>
internal readonly record struct GeneStart(int Position, int Codon, uint Sites)
{
    /// <summary>In place of a codon: the gene began before the contig did.</summary>
    public const int Edge = -1;

    public bool IsEdge => Codon == Edge;
}

/// <summary>An open reading frame.</summary>
/// <param name="End">The base after its stop, or after its last whole codon.</param>
/// <param name="HasStop">Otherwise it runs off the contig.</param>
/// <param name="FirstStart">The number of its start that is nearest to its end.</param>
/// <param name="EndStart">The number after that of its farthest.</param>
internal readonly record struct Orf(int End, bool HasStop, int FirstStart, int EndStart);

/// <summary>The open reading frames of one strand that are long enough for a gene, with all their starts.</summary>
internal sealed class ReadingFrames
{
    public const int MinLength = 90;
    public const int Codons = 1 << (Translation.CodonLength * Dna.CodeBits);

    private const int MinLengthAtEdge = 60;
    private const sbyte Stop = -2;
    private const sbyte Other = -1;

    public ReadingFrames(CodedStrand strand, GeneticCode code)
    {
        (Strand, Code) = (strand, code);
        Span<sbyte> roles = stackalloc sbyte[Codons];
        roles.Fill(Other);
        foreach (var (number, codon) in StartCodons.Index())
        {
            roles[CodedStrand.WordOf(codon)] = (sbyte)number;
        }

        roles[CodedStrand.WordOf("TAA")] = roles[CodedStrand.WordOf("TAG")] = Stop;
        roles[CodedStrand.WordOf("TGA")] = code == GeneticCode.Standard ? Stop : Other;
        for (var skipped = 0; skipped < Translation.CodonLength; skipped++)
        {
            AddFrame(strand.Length - skipped, roles);
        }
    }

    public static string[] StartCodons { get; } = ["ATG", "GTG", "TTG"];

    public CodedStrand Strand { get; }

    public GeneticCode Code { get; }

    public List<Orf> Orfs { get; } = [];

    public List<GeneStart> Starts { get; } = [];

    public static ReadingFrames[] BothOf(CodedStrand[] strands, GeneticCode code) =>
        Array.ConvertAll(strands, strand => new ReadingFrames(strand, code));

    /// <summary>Reads a frame backwards, so that each stop comes before its starts.</summary>
    private void AddFrame(int end, ReadOnlySpan<sbyte> roles)
    {
        var (strand, hasStop, first) = (Strand, false, Starts.Count);
        for (var at = end - Translation.CodonLength; at >= 0; at -= Translation.CodonLength)
        {
            var role = roles[strand.CodonAt(at)];
            if (role == Stop)
            {
                Close();
                (end, hasStop) = (at + Translation.CodonLength, true);
            }
            else if (at < Translation.CodonLength && end - at >= MinLengthAtEdge)
            {
                Starts.Add(new GeneStart(at, GeneStart.Edge, Sites: 0));
            }
            else if (role != Other && end - at >= (hasStop ? MinLength : MinLengthAtEdge))
            {
                Starts.Add(new GeneStart(at, role, RibosomeSites.Before(strand.Codes, at)));
            }
        }

        Close();

        void Close()
        {
            if (Starts.Count > first)
            {
                Orfs.Add(new Orf(end, hasStop, first, Starts.Count));
                first = Starts.Count;
            }
        }
    }
}
