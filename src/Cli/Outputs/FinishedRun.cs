using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Bwtbin.Binning.Folders;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Outputs;

/// <summary>What a folder from <c>bin</c> says of its bins. The lists are by bin, from 0 for bin 1.</summary>
/// <param name="Folder">The folder, as it was named.</param>
/// <param name="IndexPath">The index that was binned.</param>
/// <param name="Samples">Its samples' names.</param>
/// <param name="Bins">Each bin's size, whether it may be mixed, and its depth in each sample.</param>
internal sealed record FinishedRun(
    string Folder,
    string IndexPath,
    List<string> Samples,
    List<(long Size, bool IsMixed, double[] Depths)> Bins
)
{
    public static FinishedRun Read(string folder, Invocation call)
    {
        try
        {
            var abundance = RowsOf(BinFiles.AbundanceName).ToLookup(row => row["bin"]);
            return new FinishedRun(
                folder,
                call.Input(IndexOf(folder)),
                [.. abundance["1"].Select(row => row["sample"])],
                [
                    .. RowsOf(BinFiles.SummaryName)
                        .Select(row =>
                            (
                                long.Parse(row["genome_size"], CultureInfo.InvariantCulture),
                                row.GetValueOrDefault("looks_like") == Text.NameOf(BinVerdict.Several),
                                abundance[row["bin"]]
                                    .Select(sample => double.Parse(sample["depth"], CultureInfo.InvariantCulture))
                                    .ToArray()
                            )
                        ),
                ]
            );
        }
        catch (Exception error)
            when (error
                    is FileNotFoundException
                        or DirectoryNotFoundException
                        or KeyNotFoundException
                        or FormatException
                        or JsonException
            )
        {
            throw new InvalidInputException($"{folder} is not a folder as 'bin' wrote it. {error.Message}", error);
        }

        List<Dictionary<string, string>> RowsOf(string name)
        {
            var rows = File.ReadLines(call.Input(Path.Combine(folder, name))).Select(line => line.Split('\t')).ToList();
            return [.. rows.Skip(1).Select(row => rows[0].Zip(row).ToDictionary())];
        }
    }

    /// <summary>
    /// The index that the run's record names, if that is still there, and otherwise the folder's own.
    /// </summary>
    private static string IndexOf(string folder) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(folder, BinFiles.RecordName)))?[RunRecord.IndexKey]?.ToString()
            is { } given
        && File.Exists(given)
            ? given
            : FolderIndex.PathIn(folder);
}
