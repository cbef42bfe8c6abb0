using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Profiling;

/// <summary>Contigs that reads are mapped to, with a sample of their k-mers: 1.7 bytes for each base.</summary>
internal sealed class MappedContigs : IDisposable
{
    public static readonly KmerSampling Sampling = new(K: 19, Spacing: 10);

    private readonly DisposalScope scope = new();
    private readonly PackedPieces bases;
    private KmerDirectory? directory;

    public MappedContigs() => bases = scope.Add(new PackedPieces());

    /// <summary>By contig: its name, the genome or strain that it is of, and where it starts within that.</summary>
    public List<(string Name, int Owner, int Start)> All { get; } = [];

    public KmerDirectory Directory => directory!;

    public int LengthOf(int contig) => bases.Lengths[contig];

    public void Add(string name, int owner, ReadOnlySpan<byte> letters)
    {
        All.Add(
            (
                name,
                owner,
                All is [.., var last] && last.Owner == owner ? checked(last.Start + LengthOf(All.Count - 1)) : 0
            )
        );
        bases.Add(letters);
    }

    /// <summary>Ends the adding. It does nothing the second time.</summary>
    public void Finish(RunContext run) =>
        directory ??= new KmerDirectory(
            new Texts([.. bases.Lengths], Spell),
            Sampling,
            minCopies: 1,
            long.MaxValue,
            scope,
            run
        );

    /// <summary>An unknown base comes back as any.</summary>
    public void Spell(int contig, int start, Span<byte> letters) => bases.Spell(contig, start, letters);

    public byte[] Spell(int contig, Interval some)
    {
        var letters = new byte[some.Length];
        Spell(contig, some.Start, letters);
        return letters;
    }

    public void Dispose() => scope.Dispose();
}
