using System.Text.RegularExpressions;

namespace Bwtbin.Tests.Binning;

/// <summary>The folders of the library form no circle: each uses only those before it.</summary>
public sealed partial class FolderOrderTests
{
    private static readonly string[] Order =
    [
        .. "Tunings Clustering Kmers Overlaps Components Sequences Artefacts Mapping Graph Consensus Layout".Split(' '),
        .. "Genes Markers Bins Resolve Strains Elements Results Scoring Sweeps Published Searching".Split(' '),
        "Extraction",
        "Comparing",
        "Profiling",
        "Assemblies",
        "Simulation",
        "the entry points",
        "Folders",
    ];

    [Fact]
    public void EachFolderUsesOnlyThoseBeforeIt()
    {
        var root = Path.Combine(PublishedProgram.Repository, "src", "Binning");
        var files = Directory
            .GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => (Path: Path.GetRelativePath(root, path), Text: File.ReadAllText(path)))
            .Where(file => file.Path.Split('/')[0] is not ("bin" or "obj"))
            .ToList();

        // The types of the root namespace need no using. Partition uses nothing, and all may use it.
        var entryPoints = files
            .Where(file => FolderOf(file.Path) == "the entry points" && file.Path != "Partition.cs")
            .Select(file => Path.GetFileNameWithoutExtension(file.Path))
            .ToList();

        // OverlapForest was released in the namespace Sweeps, and lies in the folder Overlaps.
        var backwards =
            from file in files
            let code = Comment().Replace(file.Text, "")
            from used in Reference()
                .Matches(code)
                .Select(match => match.Groups[1].Value)
                .Concat(
                    entryPoints
                        .Where(name => code.Contains($"{name}.", StringComparison.Ordinal))
                        .Select(_ => "the entry points")
                )
            where used != "Sweeps" || code.Contains("Sweep.", StringComparison.Ordinal)
            where Array.IndexOf(Order, used) > Array.IndexOf(Order, FolderOf(file.Path))
            select $"{file.Path} uses {used}";
        Assert.Equal(Order.Order(), files.Select(file => FolderOf(file.Path)).Distinct().Order());
        Assert.Empty(backwards);
    }

    /// <summary>Binner and Exact only group folders.</summary>
    private static string FolderOf(string path) =>
        path.Split('/').SkipLast(1).FirstOrDefault(folder => folder is not ("Binner" or "Exact"), "the entry points");

    [GeneratedRegex(@"Bwtbin\.Binning\.(\w+)")]
    private static partial Regex Reference();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
