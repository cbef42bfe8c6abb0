using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Kmers;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Graph;

/// <summary>Keeps a <see cref="AssemblyGraph"/> in a file, tied to its index and to the code that built it.</summary>
internal static class GraphFile
{
    private static readonly FileKind Kind = new("BWTBINGR", 6, "graph", "bwtbin bin");

    // Any other build may lay the reads out otherwise, and a result must not depend on what an earlier run left behind.
    private static readonly Guid Build = typeof(AssemblyGraph).Module.ModuleVersionId;

    /// <summary>
    /// The graph in a file, or null if that is missing, damaged or stale. The reads take an inversion.
    /// </summary>
    public static AssemblyGraph? Load(ReadIndex index, string path, DisposalScope scope, RunContext run)
    {
        var withReads = SectionFile.ReadCache(path, Kind, sections =>
            sections.Get<byte>("origin").Span.SequenceEqual(OriginOf(index)) ? Read(sections) : null
        );
        return withReads?.Invoke();

        // Recovering the reads is left for later, so that a damaged index is not taken for a damaged graph.
        Func<AssemblyGraph> Read(SectionSet sections)
        {
            var facts = All<Facts>("facts")[0];
            var sequences = Encoding.ASCII.GetString(All<byte>("adapters")).Split(' ');
            var adapters = new AdapterSet(
                [.. sequences.Zip(All<long>("adreads"), (sequence, reads) => new Adapter(sequence, reads))],
                All<AdapterKmer>("adkmers")
            );
            var spectrum = All<SpectrumBar>("spectrum");
            var (segmentOfRead, segments, links) = (
                All<int>("reads"),
                All<Segment>("segments"),
                All<SegmentLink>("links")
            );
            var (kept, parts, layout) = (All<int>("kept"), All<ReadPart>("parts"), ContigStore.Read(sections, scope));
            return () =>
            {
                var stage = index.StartStage(BinnerNeeds.SavedGraph(index.Summary), run);
                var pieces = scope.Add(ReadRecovery.AllPieces(index, stage));
                index.Tree.Evict();
                var kinds = new ReadKinds(index);
                var reads = new CleanReads(index, kinds, pieces, adapters, facts.K, scope, stage);
                var qc = new ReadQc(facts.K, reads, adapters, spectrum, new Molecules(index));
                var letters = new ReadLetters(kinds, pieces, kept, parts, scope) { Qualities = reads.Qualities };
                return new AssemblyGraph(
                    qc,
                    facts.Noise,
                    facts.Inserts,
                    letters,
                    layout,
                    segmentOfRead,
                    segments,
                    links
                );
            };

            T[] All<T>(string name)
                where T : unmanaged => sections.Get<T>(name).Span.ToArray();
        }
    }

    public static void Save(AssemblyGraph graph, ReadIndex index, string path, CancellationToken cancellation)
    {
        using var scratch = new DisposalScope();
        var sections = new SectionSet(path, Kind);
        var adapters = graph.Qc.Adapters.Adapters;
        Add("origin", OriginOf(index));
        Add("facts", [new Facts(graph.Noise, graph.Inserts, graph.Qc.K)]);
        Add("adapters", Encoding.ASCII.GetBytes(string.Join(' ', adapters.Select(adapter => adapter.Sequence))));
        Add("adreads", Array.ConvertAll(adapters, adapter => adapter.Reads));
        Add("adkmers", graph.Qc.Adapters.Kmers);
        Add("spectrum", graph.Qc.Spectrum);
        Add("reads", graph.SegmentOfRead);
        Add("segments", graph.Segments);
        Add("links", graph.Links);
        Add("kept", [.. Enumerable.Range(0, index.Catalog.Count).Select(graph.Letters.LengthOf)]);
        Add("parts", graph.Letters.Parts);
        graph.Drafts.AddTo(sections, scratch);
        SectionFile.Save(sections, path, cancellation);

        void Add<T>(string name, T[] items)
            where T : unmanaged => sections.Add<T>(name, items, scratch);
    }

    private static byte[] OriginOf(ReadIndex index) =>
        [.. BitConverter.GetBytes(index.Checksum), .. Build.ToByteArray()];

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Facts(ReadNoise Noise, InsertSizes Inserts, int K);
}
