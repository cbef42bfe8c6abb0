using System.Text.RegularExpressions;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Sheets;

/// <summary>
/// A table of samples: a name, a file of reads, and maybe one of their mates. Rows of one name are lanes of one sample.
/// </summary>
internal static partial class SampleSheet
{
    public static IReadOnlyList<ReadSource> Read(string path, Action<string> warn)
    {
        var rows = SheetReader.Rows(path, warn).ToList();
        var header = rows.FindIndex(row =>
            row.Cells.Exists(FirstColumn().IsMatch) && row.Cells.Exists(NameColumn().IsMatch)
        );
        var margin = rows.Select(row => row.Cells.FindIndex(cell => cell.Length > 0)).DefaultIfEmpty().Min();
        var (name, first, second) =
            header < 0
                ? (margin, margin + 1, margin + 2)
                : (
                    rows[header].Cells.FindIndex(NameColumn().IsMatch),
                    rows[header].Cells.FindIndex(FirstColumn().IsMatch),
                    rows[header].Cells.FindIndex(SecondColumn().IsMatch)
                );
        var sources = rows.Skip(header + 1)
            .Select(row =>
            {
                var reads = FileIn(row, first) ?? throw Fault(row, "the row names no file of reads.");
                var sample = row.Cells.ElementAtOrDefault(name) is { Length: > 0 } text
                    ? text
                    : throw Fault(row, "the row has no sample name.");
                return (
                    FileIn(row, second) is { } mates ? ReadSource.Paired(reads, mates) : ReadSource.Unpaired(reads)
                ) with
                {
                    Sample = sample,
                };
            })
            .ToList();
        return sources.Count > 0
            ? [.. sources.GroupBy(source => source.Sample).SelectMany(lanes => lanes)]
            : throw new InvalidInputException(
                $"{path} lists no sample. Each row needs a name, a file of reads, and maybe a file of their mates."
            );

        string? FileIn(SheetRow row, int column)
        {
            if (row.Cells.ElementAtOrDefault(column) is not { Length: > 0 } cell)
            {
                return null;
            }

            // A sheet that was saved on Windows has its separators.
            var spellings = new[] { cell, cell.Replace('\\', '/') }
                .Select(text => Path.Combine(Path.GetDirectoryName(path) ?? "", text))
                .ToArray();
            return Array.Find(spellings, Path.Exists)
                ?? throw Fault(
                    row,
                    $"{spellings[0]} does not exist. "
                        + "Paths are relative to the sheet, whose columns are name, R1 and R2."
                );
        }

        InvalidInputException Fault(SheetRow row, string cause) => new($"{path}, line {row.Line:N0}: {cause}");
    }

    [GeneratedRegex("^#? *(name|id|sample([ _-]?(name|id))?)$", RegexOptions.IgnoreCase)]
    private static partial Regex NameColumn();

    [GeneratedRegex("^((r|reads?|fq|fastq|mate)[ _-]?1|forward|reads|file|path)$", RegexOptions.IgnoreCase)]
    private static partial Regex FirstColumn();

    [GeneratedRegex("^((r|reads?|fq|fastq|mate)[ _-]?2|reverse)$", RegexOptions.IgnoreCase)]
    private static partial Regex SecondColumn();
}
