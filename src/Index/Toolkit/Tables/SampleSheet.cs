using System.Text.RegularExpressions;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Tables;

/// <summary>
/// A table of samples and their files of reads, as people, nf-core and QIIME 2 write it. Rows of one name are lanes of
/// one sample. Whatever is not used is named in a message.
/// </summary>
public sealed partial class SampleSheet
{
    private readonly string path;
    private readonly RunContext run;

    private SampleSheet(string path, RunContext run) => (this.path, this.run) = (path, run);

    /// <summary>The lanes, with those of one sample together.</summary>
    /// <exception cref="InvalidInputException">A row is faulty, or names a file that does not exist.</exception>
    public static IReadOnlyList<ReadSource> Read(string path, RunContext? run = null) =>
        new SampleSheet(path, run ?? new()).Lanes();

    private List<ReadSource> Lanes()
    {
        var all = SheetReader.Rows(path, run.Warn).ToList();
        var header = all.FindIndex(row => SheetColumns.OfHeader(row.Cells) is not null);
        var rows = all.Where((row, number) => number != header && IsUsed(row, isAboveHeader: number < header)).ToList();
        var columns =
            header >= 0
                ? SheetColumns.OfHeader(all[header].Cells)!
                : SheetColumns.WithoutHeader(rows.Select(row => row.Margin).DefaultIfEmpty().Min());
        var lanes = columns.Direction >= 0 ? ByDirection(rows, columns) : rows.SelectMany(row => LanesOf(row, columns));
        List<ReadSource> sources = [.. lanes.GroupBy(lane => lane.Sample).SelectMany(own => own)];
        ReportUnused(rows, columns);
        return sources.Count > 0
            ? sources
            : throw new InvalidInputException(
                $"{path} lists no sample. Each row needs a name, a file of reads, and maybe a file of their mates."
            );
    }

    [GeneratedRegex(@"\.(f(ast)?[aq]|fna|u?bam|cram|gz|bz2|xz|zst)\b", RegexOptions.IgnoreCase)]
    private static partial Regex ExtensionOfReads();

    [GeneratedRegex(@"\$\{?(\w+)\}?")]
    private static partial Regex Variable();

    /// <summary>QIIME 2 allows $PWD and other variables in a path.</summary>
    private static string Expand(string cell) =>
        Variable()
            .Replace(cell, variable => Environment.GetEnvironmentVariable(variable.Groups[1].Value) ?? variable.Value);

    private static string GroupIn(SheetRow row, SheetColumns columns) =>
        row.Cells.ElementAtOrDefault(columns.Group) ?? "";

    private bool IsUsed(SheetRow row, bool isAboveHeader)
    {
        var isComment = row.Cells[row.Margin].StartsWith('#');
        if (!isAboveHeader && !row.HasOneCell && !isComment)
        {
            return true;
        }

        var text = row.Cells[row.Margin];
        if (!text.StartsWith('#') && !isAboveHeader && ExtensionOfReads().IsMatch(text))
        {
            throw Fault(row, $"'{text}' is one cell. Separate the sample and its files as in the other rows.");
        }

        var mayBeSample = row.Cells.Exists(ExtensionOfReads().IsMatch) || !(isComment || isAboveHeader);
        (mayBeSample ? run.Warnings : run.Notes)?.Report(
            $"{path}, line {row.Line:N0} ('{text}') is not read as a sample."
        );
        return false;
    }

    private List<ReadSource> LanesOf(SheetRow row, SheetColumns columns)
    {
        var sample = NameIn(row, columns);
        var (firsts, seconds) = (FilesIn(row, columns.First), FilesIn(row, columns.Second));
        List<ReadSource> lanes =
            seconds.Count == 0 ? firsts.ConvertAll(ReadSource.Unpaired)
            : firsts.Count == 0 ? throw Fault(row, "the row names second mates, but no first ones.")
            : firsts.Count == seconds.Count ? [.. firsts.Zip(seconds, ReadSource.Paired)]
            : throw Fault(
                row,
                $"the row names {firsts.Count:N0} files of first mates, but {seconds.Count:N0} of second ones."
            );
        lanes.AddRange(columns.Singles.SelectMany(column => FilesIn(row, column)).Select(ReadSource.Unpaired));
        return lanes.Count > 0
            ? lanes.ConvertAll(lane => lane with { Sample = sample, Group = GroupIn(row, columns) })
            : throw Fault(row, "the row names no file of reads.");
    }

    /// <summary>A sample's forward and reverse files have a row each, and pair up in their order.</summary>
    private IEnumerable<ReadSource> ByDirection(List<SheetRow> rows, SheetColumns columns)
    {
        foreach (var sample in rows.GroupBy(row => NameIn(row, columns)))
        {
            var files = sample.ToLookup(
                row =>
                    row.Cells.ElementAtOrDefault(columns.Direction)?.ToLowerInvariant()
                        is ("forward" or "reverse")
                            and var word
                        ? word
                        : throw Fault(row, "the direction must be forward or reverse."),
                row =>
                    FilesIn(row, columns.First) is { Count: > 0 } own
                        ? own
                        : throw Fault(row, "the row names no file of reads.")
            );
            var (forward, reverse) = (
                files["forward"].SelectMany(own => own).ToList(),
                files["reverse"].SelectMany(own => own).ToList()
            );
            var lanes =
                reverse.Count == 0 || forward.Count == 0 ? forward.Concat(reverse).Select(ReadSource.Unpaired)
                : reverse.Count == forward.Count ? forward.Zip(reverse, ReadSource.Paired)
                : throw Fault(sample.First(), $"{sample.Key} needs a reverse file for each forward one.");
            foreach (var lane in lanes)
            {
                yield return lane with
                {
                    Sample = sample.Key,
                    Group = GroupIn(sample.First(), columns),
                };
            }
        }
    }

    private void ReportUnused(List<SheetRow> rows, SheetColumns columns)
    {
        var unused = rows.SelectMany(row => row.Cells.Index())
            .Where(cell => cell.Item.Length > 0 && !columns.Uses(cell.Index))
            .ToLookup(cell => cell.Index, cell => cell.Item);
        var plain = new List<string>();
        foreach (var column in unused.OrderBy(column => column.Key))
        {
            if (column.FirstOrDefault(ExtensionOfReads().IsMatch) is { } file)
            {
                run.Warn(
                    $"{path}: the files in column {columns.TitleOf(column.Key)}, such as {file}, are not read. "
                        + "If they hold reads, give the column one of the titles R1, R2, single and long_reads."
                );
            }
            else
            {
                plain.Add(columns.TitleOf(column.Key));
            }
        }

        if (plain.Count > 0)
        {
            run.Notes?.Report($"{path}: these columns are not used: {string.Join(", ", plain)}.");
        }
    }

    private string NameIn(SheetRow row, SheetColumns columns) =>
        row.Cells.ElementAtOrDefault(columns.Name) is { Length: > 0 } name
            ? name
            : throw Fault(row, "the row has no sample name.");

    /// <summary>A cell names a file, a folder of files, or a pattern.</summary>
    private List<string> FilesIn(SheetRow row, int column)
    {
        if (row.Cells.ElementAtOrDefault(column) is not { Length: > 0 } cell)
        {
            return [];
        }

        // A sheet that was saved on Windows has its separators.
        string[] spellings = [cell, cell.Replace('\\', '/'), Expand(cell)];
        var paths = spellings
            .Select(text => FilePaths.Unambiguous(Path.Combine(Path.GetDirectoryName(path) ?? "", text)))
            .ToList();
        if (paths.Find(Path.Exists) is { } named)
        {
            return [.. SequenceFiles.In(named, run)];
        }

        if (paths.Select(SequenceFiles.Matching).FirstOrDefault(matches => matches.Count > 0) is { } found)
        {
            run.Notes?.Report($"{path}, line {row.Line:N0}: {cell} stands for {found.Count:N0} files or folders.");
            return [.. found.SelectMany(match => SequenceFiles.In(match, run))];
        }

        return cell is "NA" or "-"
            ? []
            : throw Fault(
                row,
                cell.Contains("://", StringComparison.Ordinal)
                    ? $"{cell} is a URL. Download it, and name the file."
                    : $"{paths[0]} does not exist. Paths are relative to the sheet, whose columns are name, R1 and R2."
            );
    }

    private InvalidInputException Fault(SheetRow row, string cause) => new($"{path}, line {row.Line:N0}: {cause}");
}
