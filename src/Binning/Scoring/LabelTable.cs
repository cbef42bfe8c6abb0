using System.IO.Hashing;
using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Tables;

namespace Bwtbin.Binning.Scoring;

/// <summary>
/// A table that gives reads a label, such as a species or a bin.
/// A pair's name, without /1 or /2, stands for both mates.
/// </summary>
internal sealed class LabelTable
{
    // An entry of the dictionary, three times over while that grows, and the lists made from it.
    private const int BytesPerRead = 120;

    // Names copied from the web have it, and it would make two species of one.
    private const char NoBreakSpace = '\u00A0';

    private static readonly string[] ReadColumns =
    [
        "#anonymous_read_id",
        "read",
        "reads",
        "read_id",
        "read id",
        "readid",
        "pair",
        "name",
        "id",
        "sequenceid",
        "@@sequenceid",
    ];
    private static readonly string[] LabelColumns =
    [
        "species",
        "bin",
        "binid",
        "component",
        "genome",
        "genome_id",
        "taxon",
        "label",
        "truth",
        "cluster",
    ];

    // Names are kept as 128-bit hashes: a tenth of their memory as strings, and no collision in any real table.
    private readonly Dictionary<UInt128, int> labelOfName = [];
    private readonly Dictionary<string, int> labelOfText = [];

    public IReadOnlyDictionary<UInt128, int> LabelOfKey => labelOfName;

    public List<string> Labels { get; } = [];

    /// <summary>For the truth of an index's reads.</summary>
    public static MemoryNeed NeedFor(IndexSummary index) => new(Heap: (long)BytesPerRead * index.Reads);

    /// <summary>Each row's read and label: the first two columns, unless a header says otherwise.</summary>
    public static IEnumerable<(string Read, string Label, long Line)> Rows(string path, Action<string> warn)
    {
        var read = 0;
        var label = 1;
        var isFirst = true;
        (long Count, long FirstLine) unlabelled = default;
        foreach (var row in SheetReader.Rows(path, warn))
        {
            var cells = row.Cells;
            if (row.HasOneCell && (isFirst || cells[row.Margin][0] is '#' or '@'))
            {
                // A title, a comment, or the start of a block in the CAMI format.
                continue;
            }

            var column = isFirst || cells[0].StartsWith("@@", StringComparison.Ordinal) ? Find(cells, ReadColumns) : -1;
            if (isFirst)
            {
                read = column >= 0 ? column : row.Margin;
                var named = column >= 0 ? Find(cells, LabelColumns) : -1;
                label = named >= 0 ? named : read + 1;
            }

            isFirst = false;
            if (column < 0 && cells.Count > Math.Max(read, label) && cells[label].Length > 0)
            {
                yield return (cells[read], cells[label].Replace(NoBreakSpace, ' '), row.Line);
            }
            else if (column < 0)
            {
                unlabelled = (unlabelled.Count + 1, unlabelled.Count == 0 ? row.Line : unlabelled.FirstLine);
            }
        }

        if (unlabelled.Count > 0)
        {
            warn(
                $"{path} has no label in {unlabelled.Count:N0} rows, first in line {unlabelled.FirstLine:N0}. "
                    + "They are left out."
            );
        }

        if (isFirst)
        {
            throw new InvalidInputException(
                $"{path} has no row with two columns. Each line needs a read's name and its label."
            );
        }

        static int Find(List<string> cells, string[] names) =>
            names
                .Select(name => cells.FindIndex(cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase)))
                .FirstOrDefault(column => column >= 0, -1);
    }

    public static LabelTable Read(string path, Action<string> warn)
    {
        var table = new LabelTable();
        foreach (var (read, text, line) in Rows(path, warn))
        {
            if (!table.labelOfText.TryGetValue(text, out var label))
            {
                table.labelOfText[text] = label = table.Labels.Count;
                table.Labels.Add(text);
            }

            var key = XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(read));
            if (!table.labelOfName.TryAdd(key, label) && table.labelOfName[key] != label)
            {
                throw new InvalidInputException(
                    $"{path}, line {line:N0}: '{read}' is listed before with another label. Give each read one."
                );
            }
        }

        return table;
    }

    /// <summary>An index into <see cref="Labels"/>, or −1.</summary>
    public int LabelOf(ReadOnlySpan<byte> name) => KeyOf(name) is { } key ? labelOfName[key] : -1;

    /// <summary>The hash that a read is listed under, by its own name or its pair's.</summary>
    public UInt128? KeyOf(ReadOnlySpan<byte> name)
    {
        var own = XxHash128.HashToUInt128(name);
        if (labelOfName.ContainsKey(own))
        {
            return own;
        }

        var pair = XxHash128.HashToUInt128(Header.PairNameOf(name));
        return labelOfName.ContainsKey(pair) ? pair : null;
    }
}
