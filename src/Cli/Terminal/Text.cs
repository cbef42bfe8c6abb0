using System.Text.Json;
using System.Text.Json.Nodes;
using Bwtbin.Binning.Markers;
using Bwtbin.Binning.Results;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Terminal;

/// <summary>How names and values are written out.</summary>
internal static class Text
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    public static IReadOnlyList<string> GradeColumns { get; } = ["kind", "completeness", "contamination"];

    public static IReadOnlyList<string> GeneColumns { get; } =
        ["genome_gc", "code", "genes", "coding", "trnas", "rrna_5s", "rrna_16s", "rrna_23s", "mimag", "note"];

    /// <summary>A name as one cell, which a spreadsheet shows as text and does not run as a formula.</summary>
    public static string Cell(string name) =>
        Flat(name).TrimStart() is [var first, ..] && !MayStartCell(first) ? $"'{Flat(name)}" : Flat(name);

    /// <summary>R takes a double quote anywhere in a cell for the start of a quotation.</summary>
    public static string Unquoted(string text) => Cell(text.Replace('"', '\''));

    public static bool MayStartCell(char first) => first is not ('=' or '+' or '-' or '@' or '"');

    /// <summary>Text without tabs, line ends or a terminal's control codes.</summary>
    public static string Flat(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    public static string NameOf(Sample sample) => NameOfSample(sample.Name);

    public static string NameOfSample(string name) => name.Length > 0 ? name : "sample";

    public static string Counted(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Json(JsonNode node) => node.ToJsonString(Indented);

    public static JsonArray Array(IEnumerable<JsonNode?> items) => [.. items];

    public static string NameOf(BinVerdict verdict) => verdict.ToString().ToLowerInvariant();

    /// <summary>The cells of <see cref="GradeColumns"/>.</summary>
    public static string[] CellsOf(Grade grade) =>
        [grade.Kind.ToString().ToLowerInvariant(), Percentage(grade.Completeness), Percentage(grade.Contamination)];

    /// <summary>The cells of <see cref="GeneColumns"/>.</summary>
    public static object[] CellsOf(Annotation genome) =>
        [
            Fraction(genome.GcContent),
            (int)genome.Code,
            genome.Proteins,
            Fraction(genome.Coding),
            genome.AminoAcidsWithTrna,
            .. Annotation.RibosomalRnas.Select(name => (object)genome.CopiesOf(name)),
            NameOf(genome.Tier),
            genome.Note ?? "-",
        ];

    public static string NameOf(MimagTier tier) => tier == MimagTier.None ? "NA" : tier.ToString().ToLowerInvariant();

    public static string Fraction(double? value) => value is null ? "NA" : $"{value:F4}";

    private static string Percentage(double? value) => value is null ? "NA" : $"{value:F1}";
}
