using System.Text;
using Bwtbin.Binning.Artefacts;
using Bwtbin.Binning.Kmers;
using Bwtbin.Index;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Groups;

/// <summary>Keeps a <see cref="ReadGraph"/> in a file, tied to its index and to the code that built it.</summary>
internal static class ReadGraphFile
{
    private static readonly FileKind Kind = new("BWTBINGR", 1, "graph", "bwtbin bin");

    // Any other build may grow other groups, and a result must not depend on what an earlier run left behind.
    private static readonly Guid Build = typeof(ReadGraph).Module.ModuleVersionId;

    /// <summary>The graph in a file, or null if that is missing, damaged or stale.</summary>
    public static ReadGraph? Load(ReadIndex index, string path) => SectionFile.ReadCache(path, Kind, sections =>
        {
            if (!All<byte>("origin").SequenceEqual(OriginOf(index)))
            {
                return null;
            }

            var facts = All<Facts>("facts")[0];
            var sequences = Encoding.ASCII.GetString(All<byte>("adapters")).Split(' ');
            var adapters = new AdapterSet(
                [.. sequences.Zip(All<long>("adreads"), (sequence, reads) => new Adapter(sequence, reads))],
                All<AdapterKmer>("adkmers")
            );
            var survey = new ReadSurvey(
                new ReadDepths(All<float>("depths"), facts.IntactShare),
                adapters,
                All<SpectrumBar>("spectrum")
            );
            return new ReadGraph(
                new ReadScale(facts.ReadLength, facts.K),
                survey,
                new Partition(All<int>("groups"), facts.Groups),
                All<GroupLink>("links")
            );

            T[] All<T>(string name)
                where T : unmanaged => sections.Get<T>(name).Span.ToArray();
        });

    public static void Save(ReadGraph graph, ReadIndex index, string path, CancellationToken cancellation)
    {
        using var scratch = new Ownership();
        var sections = new SectionSet(path, Kind);
        var survey = graph.Survey;
        sections.Add<byte>("origin", OriginOf(index), scratch);
        sections.Add<Facts>(
            "facts",
            [new Facts(graph.Scale.ReadLength, survey.Depths.IntactShare, graph.Scale.K, graph.Groups.Count)],
            scratch
        );
        sections.Add<byte>(
            "adapters",
            Encoding.ASCII.GetBytes(string.Join(' ', survey.Adapters.Adapters.Select(adapter => adapter.Sequence))),
            scratch
        );
        sections.Add<long>("adreads", [.. survey.Adapters.Adapters.Select(adapter => adapter.Reads)], scratch);
        sections.Add<AdapterKmer>("adkmers", survey.Adapters.Kmers, scratch);
        sections.Add<float>("depths", survey.Depths.Depths, scratch);
        sections.Add<SpectrumBar>("spectrum", survey.Spectrum, scratch);
        sections.Add("groups", graph.Groups.Labels, scratch);
        sections.Add<GroupLink>("links", graph.Links, scratch);
        SectionFile.Save(sections, path, cancellation);
    }

    private static byte[] OriginOf(ReadIndex index) =>
        [.. BitConverter.GetBytes(index.Checksum), .. Build.ToByteArray()];

    private readonly record struct Facts(double ReadLength, double IntactShare, int K, int Groups);
}
