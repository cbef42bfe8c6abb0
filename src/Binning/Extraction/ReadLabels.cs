using System.Globalization;
using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Input;

namespace Bwtbin.Binning.Extraction;

/// <summary>A number for each read of an index, and what kind of number it is.</summary>
public sealed class ReadLabels
{
    /// <summary>The title of a table's second column, if it holds each read's query.</summary>
    public const string Queries = "query";

    private const string Bins = "bin";
    private const string Kept = "kept";

    private readonly string kind;

    private ReadLabels(string kind, Partition groups) => (this.kind, Groups) = (kind, groups);

    /// <summary>The numbers.</summary>
    public Partition Groups { get; }

    /// <summary>
    /// For each read, how sure its bin is; or none, if they were not read from a table that has them.
    /// </summary>
    public ReadOnlyMemory<float> Confidences { get; private init; }

    /// <summary>For each read, its strain from 1, or 0 if it does not tell; or none, likewise.</summary>
    public ReadOnlyMemory<byte> Strains { get; private init; }

    /// <summary>Labels that are bins.</summary>
    public static ReadLabels OfBins(Partition bins) => new(Bins, bins);

    /// <summary>Labels that are the queries of a search.</summary>
    public static ReadLabels OfQueries(Partition queries) => new(Queries, queries);

    /// <summary>The second column of a table that bin, components, filter or search wrote for an index.</summary>
    /// <exception cref="InvalidInputException">It is no such table, or another index's.</exception>
    public static ReadLabels Read(string path, ReadIndex index)
    {
        using var lines = InputFile.OpenLines(path);
        using var headers = index.OpenHeaders();
        var columns = Encoding.UTF8.GetString(Next()).Split('\t');
        var kind = columns is ["read", (Bins or Kept or Queries or "component") and var column, ..]
            ? column
            : throw new InvalidInputException(
                $"{path} is not a table from 'bin', 'components', 'filter' or 'search --reads'. "
                    + "Give one as it was written, with its header."
            );
        var labels = new int[index.Summary.Reads];
        var confidences = new float[columns is [_, Bins, "confidence", ..] ? labels.Length : 0];
        var strains = new byte[columns is [_, Bins, "confidence", "strain", ..] ? labels.Length : 0];
        for (var read = 0; read < labels.Length; read++)
        {
            var line = Next();
            var name = Header.NameOf(headers.ReadLine());
            if (
                !line.StartsWith(name)
                || line[name.Length..] is not [(byte)'\t', .. var rest]
                || !int.TryParse(Header.NameOf(rest), NumberStyles.None, CultureInfo.InvariantCulture, out labels[read])
                || labels[read] > Limits.Reads
            )
            {
                throw Mismatch(read + 2, $"'{Encoding.UTF8.GetString(name)}' and a number");
            }

            // A cell that is no number counts as 0.
            rest = rest[(rest.IndexOf((byte)'\t') + 1)..];
            if (
                read < confidences.Length
                && float.TryParse(Header.NameOf(rest), CultureInfo.InvariantCulture, out var sure)
            )
            {
                confidences[read] = Math.Clamp(sure, 0, 1);
            }

            rest = rest[(rest.IndexOf((byte)'\t') + 1)..];
            if (
                read < strains.Length
                && byte.TryParse(Header.NameOf(rest), CultureInfo.InvariantCulture, out var strain)
            )
            {
                strains[read] = strain;
            }
        }

        return Next().IsEmpty
            ? new ReadLabels(kind, new Partition(labels, labels.DefaultIfEmpty().Max()))
            {
                Confidences = confidences,
                Strains = strains,
            }
            : throw Mismatch(labels.Length + 2, "the end");

        ReadOnlySpan<byte> Next() => lines.TryRead(out var line) ? line : [];

        InvalidInputException Mismatch(int line, string expected) =>
            new(
                $"{path}, line {line:N0}: the index leads one to expect {expected}. "
                    + "The table must come from this index, in its order."
            );
    }

    /// <summary>The start of a file's name. Read names never reach it.</summary>
    internal string NameOf(int label) =>
        (kind, label) switch
        {
            (Kept, _) => label > 0 ? Kept : "filtered",
            (Queries, 0) => "unmatched",
            (_, 0) => "unbinned",
            _ => $"{kind}_{label}",
        };
}
