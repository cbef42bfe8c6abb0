using System.Net;
using Bwtbin.Binning.Comparing;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;

namespace Bwtbin.Cli.Reports;

/// <summary>A table cell: its markup, and the number that it sorts by.</summary>
internal readonly record struct PageCell(string Html, double Value, double? Shade = null);

/// <summary>One HTML file that needs no other, and may load none.</summary>
internal static class Page
{
    private const int LongestText = 400;
    private const double MaxZoom = 1.25;

    /// <summary>Any text, as text, and not so long that it swamps the page.</summary>
    public static string Escape(string text) =>
        WebUtility.HtmlEncode(Text.Flat(text.Length > LongestText ? $"{text[..LongestText]}…" : text));

    public static string Of(string title, string body) =>
        $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
                content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
            <title>{Escape(title)}</title><style>{Resource("page.css")}</style></head>
            <body><h1>{Escape(title)}</h1>
            {body}
            <footer>bwtbin {Program.Version}</footer><script>{Resource("page.js")}</script></body></html>
            """;

    /// <summary>A drawing that shrinks with the page, and that the page's script offers to save.</summary>
    public static string Figure(string title, string caption, (double Width, double Height) size, string drawing) =>
        $"""
            <figure><h2>{title}</h2><svg viewBox="0 0 {size.Width:F0} {size.Height:F0}" role="img" aria-label="{title}"
            style="max-width:{MaxZoom * size.Width:F0}px">{drawing}</svg><figcaption>{caption} </figcaption></figure>
            """;

    /// <summary>A table that sorts by a click on any heading.</summary>
    public static string Table(
        string title,
        IEnumerable<string> headings,
        IEnumerable<IEnumerable<PageCell>> rows,
        string note,
        string lead = ""
    ) =>
        $"""
            <section><h2>{title}</h2>{lead}<div class="scroll"><table>
            <thead><tr>{string.Concat(
                headings.Select(heading => $"<th><button>{Escape(heading)}</button></th>")
            )}</tr></thead>
            <tbody>{string.Join(
                '\n',
                rows.Select(row => $"<tr>{string.Concat(row.Select(Cell))}</tr>")
            )}</tbody></table></div><p class="note">{note}</p></section>
            """;

    /// <summary>The lowest taxon that is known, with the whole lineage behind it.</summary>
    public static PageCell TaxonOf(IReadOnlyList<string>? lineage) =>
        lineage is null
            ? new("", 0)
            : new(
                $"<span class=\"name\" title=\"{Escape(Taxonomy.TextOf(lineage))}\">"
                    + $"{Escape(BinLabels.TaxonOf(lineage) ?? "")}</span>",
                lineage.Count(taxon => taxon.Length > 0)
            );

    private static string Cell(PageCell cell)
    {
        var style = cell.Shade is { } shade ? $" style=\"--shade:{shade:F2}\"" : "";
        return $"<td data-v=\"{cell.Value:0.####}\"{style}>{cell.Html}</td>";
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(typeof(Page), name)!);
        return reader.ReadToEnd();
    }
}
