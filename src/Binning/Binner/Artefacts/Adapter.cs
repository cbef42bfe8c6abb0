namespace Bwtbin.Binning.Artefacts;

/// <summary>Sequence that the library or the sequencer added to reads.</summary>
/// <param name="Sequence">Its commonest form, from where it starts to where the reads end.</param>
/// <param name="Reads">The reads that run into it.</param>
public sealed record Adapter(string Sequence, long Reads);

/// <summary>The adapters of a read set, the commonest first, and every k-mer of theirs.</summary>
internal sealed record AdapterSet(Adapter[] Adapters, AdapterKmer[] Kmers);

/// <summary>A packed k-mer, and how far into an adapter it first lies.</summary>
internal readonly record struct AdapterKmer(ulong Codes, long Offset);
