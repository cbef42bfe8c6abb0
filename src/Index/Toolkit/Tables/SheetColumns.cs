using System.Text.RegularExpressions;

namespace Bwtbin.Index.Tables;

/// <summary>Which columns of a sample sheet hold what. A column that the sheet lacks is −1.</summary>
/// <param name="Titles">The header's cells; none if there is no header.</param>
/// <param name="Name">The sample's name.</param>
/// <param name="First">First mates, or reads without mates.</param>
/// <param name="Second">Second mates.</param>
/// <param name="Singles">Further unpaired reads, short or long.</param>
/// <param name="Direction">In QIIME 2's older manifest, whether a row's file is forward or reverse.</param>
internal sealed partial record SheetColumns(
    List<string> Titles,
    int Name,
    int First,
    int Second,
    int[] Singles,
    int Direction
)
{
    /// <summary>The part of the study that a row belongs to.</summary>
    public int Group => Titles.FindIndex(title => title.Equals("group", StringComparison.OrdinalIgnoreCase));

    /// <summary>Name, R1 and R2, from the first column that is in use.</summary>
    public static SheetColumns WithoutHeader(int margin) => new([], margin, margin + 1, margin + 2, [], -1);

    /// <summary>The columns that a row names, or null if it is no header.</summary>
    public static SheetColumns? OfHeader(List<string> titles)
    {
        // Pipelines write short_reads_1, forwardReads and sample-id, so only letters and digits count.
        var words = titles.ConvertAll(title => string.Concat(title.Where(char.IsLetterOrDigit)).ToLowerInvariant());
        var name = words.FindIndex(SampleTitle().IsMatch);
        var columns = new SheetColumns(
            titles,
            name >= 0 ? name : words.FindIndex(NameTitle().IsMatch),
            words.FindIndex(FirstTitle().IsMatch),
            words.FindIndex(SecondTitle().IsMatch),
            [.. Enumerable.Range(0, words.Count).Where(column => SingleTitle().IsMatch(words[column]))],
            words.IndexOf("direction")
        );
        return columns.Name >= 0 && (columns.First >= 0 || columns.Singles.Length > 0) ? columns : null;
    }

    public bool Uses(int column) => Singles.Concat([Name, First, Second, Direction, Group]).Contains(column);

    public string TitleOf(int column) =>
        Titles.ElementAtOrDefault(column) is { Length: > 0 } title ? $"'{title}'" : $"{column + 1}";

    [GeneratedRegex("^sample(name|id)?$")]
    private static partial Regex SampleTitle();

    [GeneratedRegex("^(name|id)$")]
    private static partial Regex NameTitle();

    [GeneratedRegex(
        "^((short)?(r|reads?|fq|fastq|mate|readsfastq)1|(forward)?(reads|file(name)?|path|absolutefilepath)|forward)$"
    )]
    private static partial Regex FirstTitle();

    [GeneratedRegex(
        "^((short)?(r|reads?|fq|fastq|mate|readsfastq)2|mates|reverse(reads|file(name)?|path|absolutefilepath)?)$"
    )]
    private static partial Regex SecondTitle();

    [GeneratedRegex(
        "^((single(ton|end)?s?|unpaired|orphans?|merged|long|nanopore|ont|pacbio|hifi)(reads?)?(fastq|fq)?[12]?"
            + "|fastq|fasta|bam)$"
    )]
    private static partial Regex SingleTitle();
}
