using System.Globalization;
using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Input;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Extraction;

/// <summary>
/// A number for each read of an index, and what kind of number it is: the second column of one of bwtbin's tables.
/// </summary>
internal sealed record ReadLabels(string Kind, int[] Labels)
{
    public const string Bins = "bin";

    private const string Kept = "kept";

    public static ReadLabels Read(string path, ReadIndex index)
    {
        using var lines = InputFile.OpenLines(path);
        using var headers = index.OpenHeaders();
        var kind = Encoding.UTF8.GetString(Next()).Split('\t')
            is ["read", (Bins or Kept or "component") and var column, ..]
            ? column
            : throw new InvalidInputException(
                $"{path} is not a table from 'bin', 'components' or 'filter'. "
                    + "Give one as it was written, with its header."
            );
        var labels = new int[index.Summary.Reads];
        for (var read = 0; read < labels.Length; read++)
        {
            var line = Next();
            var name = Header.NameOf(headers.ReadLine());
            if (
                !line.StartsWith(name)
                || line[name.Length..] is not [(byte)'\t', .. var rest]
                || !int.TryParse(Header.NameOf(rest), NumberStyles.None, CultureInfo.InvariantCulture, out labels[read])
            )
            {
                throw Mismatch(read + 2, $"'{Encoding.UTF8.GetString(name)}' and a number");
            }
        }

        return Next().IsEmpty ? new ReadLabels(kind, labels) : throw Mismatch(labels.Length + 2, "the end");

        ReadOnlySpan<byte> Next() => lines.TryRead(out var line) ? line : [];

        InvalidInputException Mismatch(int line, string expected) =>
            new(
                $"{path}, line {line:N0}: the index leads one to expect {expected}. "
                    + "The table must come from this index, in its order."
            );
    }

    /// <summary>The start of a file's name. Read names never reach it.</summary>
    public string NameOf(int label) =>
        (Kind, label) switch
        {
            (Kept, _) => label > 0 ? Kept : "filtered",
            (_, 0) => "unbinned",
            _ => $"{Kind}_{label}",
        };
}
