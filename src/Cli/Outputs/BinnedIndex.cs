using System.Text.Json;
using System.Text.Json.Nodes;
using Bwtbin.Binning.Folders;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Outputs;

/// <summary>
/// Finds the index that a table of reads was made from. Reads of other runs may have the same names, so for the bins of
/// a folder it goes by the checksums in the run's record.
/// </summary>
internal static class BinnedIndex
{
    /// <param name="table">A table from any command, or null.</param>
    /// <param name="named">The index that the user named, if any.</param>
    /// <param name="call">Is told of the files that are read.</param>
    /// <exception cref="InvalidInputException">The table is of a run on other reads.</exception>
    public static string PathFor(string? table, string? named, Invocation call)
    {
        var folder = Path.GetDirectoryName(table) ?? "";
        var beside = FolderIndex.PathIn(folder);
        var recordPath = Path.Combine(folder, BinFiles.RecordName);
        if (Path.GetFileName(table) != BinFiles.BinsName || !File.Exists(recordPath))
        {
            return call.Input(
                named ?? (table is not null && File.Exists(beside) ? beside : IndexArgument.OnlyOneHere())
            );
        }

        var (given, checksum, readsChecksum) = Read(call.Input(recordPath));
        string?[] places = [given, beside, .. IndexArgument.AllHere()];
        var candidates = places.OfType<string>().Where(File.Exists).ToList();
        var binned = candidates.Find(path => ChecksumsOf(path)?.Whole == checksum);
        readsChecksum ??= binned is null ? null : ChecksumsOf(binned)?.Reads;

        // The same reads in the other layout, or under another sample's name, will do.
        var path =
            named
            ?? binned
            ?? candidates.Find(path => readsChecksum is not null && ChecksumsOf(path)?.Reads == readsChecksum)
            ?? candidates.FirstOrDefault()
            ?? throw new InvalidInputException(
                $"{given ?? beside}, which {table} was made from, is gone. Name that index where it is now."
            );
        using var index = ReadIndex.Open(path = call.Input(path));
        return RunRecord.TextOf(index.Checksum) == checksum || RunRecord.TextOf(index.ReadsChecksum) == readsChecksum
            ? path
            : throw new InvalidInputException(
                $"{table} was not made from the reads in {path}, but in another run. "
                    + "Name the index that was binned, or run 'bwtbin bin' again."
            );
    }

    private static (string Whole, string Reads)? ChecksumsOf(string path)
    {
        try
        {
            using var index = ReadIndex.Open(path);
            return (RunRecord.TextOf(index.Checksum), RunRecord.TextOf(index.ReadsChecksum));
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Records of 0.4.0 and before lack the checksum of the reads.</summary>
    private static (string? Given, string Checksum, string? ReadsChecksum) Read(string path)
    {
        try
        {
            var record = JsonNode.Parse(File.ReadAllText(path)) as JsonObject;
            return (
                record?[RunRecord.IndexKey]?.ToString(),
                record?[RunRecord.ChecksumKey]?.ToString() ?? throw new JsonException("It names no index."),
                record[RunRecord.ReadsChecksumKey]?.ToString()
            );
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw new InvalidInputException(
                $"{path} is not as 'bin' wrote it. {error.Message} Bin the reads again.",
                error
            );
        }
    }
}
