namespace Bwtbin.Binning.Artefacts;

/// <summary>Sequence that the library or the sequencer added to reads.</summary>
/// <param name="Sequence">Its commonest form, from where it starts to where the reads end.</param>
/// <param name="Reads">The reads that run into it.</param>
public sealed record Adapter(string Sequence, long Reads);

/// <summary>The adapters of a read set, the commonest first, and every k-mer of those in short reads.</summary>
internal sealed record AdapterSet(Adapter[] Adapters, AdapterKmer[] Kmers)
{
    /// <summary>The same with the adapters of long reads, which are cut and need no mask.</summary>
    public AdapterSet With(IEnumerable<Adapter> others) =>
        this with { Adapters = [.. Adapters.Concat(others).OrderByDescending(adapter => adapter.Reads)] };
}

/// <summary>A packed k-mer, and how far into an adapter it first lies.</summary>
internal readonly record struct AdapterKmer(ulong Codes, long Offset);
