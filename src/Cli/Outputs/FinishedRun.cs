using System.Globalization;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Outputs;

/// <summary>What a folder from <c>bin</c> says of its bins. The lists are by bin, from 0 for bin 1.</summary>
/// <param name="Folder">The folder, as it was named.</param>
/// <param name="Samples">Its samples' names.</param>
/// <param name="Bins">Its bins.</param>
internal sealed record FinishedRun(string Folder, List<string> Samples, List<FinishedBin> Bins)
{
    public static FinishedRun Read(string folder, Invocation call)
    {
        try
        {
            var abundance = RowsOf(BinFiles.AbundanceName).ToLookup(row => row["bin"]);
            var summary = RowsOf(BinFiles.SummaryName);
            List<string> samples = [.. abundance["1"].Select(row => row["sample"])];
            var bins = summary.ConvertAll(row => new FinishedBin(
                int.Parse(row["reads"], CultureInfo.InvariantCulture),
                long.Parse(row["genome_size"], CultureInfo.InvariantCulture),
                row.GetValueOrDefault("looks_like") == Text.NameOf(BinVerdict.Several),
                [
                    .. abundance[row["bin"]].Select(sample =>
                        double.Parse(sample["depth"], CultureInfo.InvariantCulture)
                    ),
                ],
                row.GetValueOrDefault("reference"),
                row.TryGetValue("contigs", out var contigs) ? int.Parse(contigs, CultureInfo.InvariantCulture) : null
            )
            {
                Length = row.TryGetValue("length", out var length)
                    ? long.Parse(length, CultureInfo.InvariantCulture)
                    : null,
                Grade =
                    row.GetValueOrDefault("completeness", "NA") == "NA"
                        ? null
                        : (
                            double.Parse(row["completeness"], CultureInfo.InvariantCulture),
                            double.Parse(row["contamination"], CultureInfo.InvariantCulture)
                        ),
                Code = row.TryGetValue("code", out var code)
                    ? (GeneticCode)int.Parse(code, CultureInfo.InvariantCulture)
                    : null,
            });
            var reads = summary.Select(row =>
                abundance[row["bin"]].Sum(sample => int.Parse(sample["reads"], CultureInfo.InvariantCulture))
            );
            return bins.Zip(reads).All(bin => bin.First.Depths.Length == samples.Count && bin.First.Reads == bin.Second)
                ? new FinishedRun(folder, samples, bins)
                : throw new FormatException($"{BinFiles.AbundanceName} is cut short, or from another run.");
        }
        catch (Exception error)
            when (error
                    is FileNotFoundException
                        or DirectoryNotFoundException
                        or KeyNotFoundException
                        or FormatException
                        or OverflowException
                        or ArgumentException
            )
        {
            throw new InvalidInputException($"{folder} is not a folder as 'bin' wrote it. {error.Message}", error);
        }

        List<Dictionary<string, string>> RowsOf(string name)
        {
            var text = File.ReadAllText(call.Input(Path.Combine(folder, name))).ReplaceLineEndings("\n");
            var rows = text.EndsWith('\n')
                ? Array.ConvertAll(text[..^1].Split('\n'), line => line.Split('\t'))
                : throw new FormatException($"{name} is cut short.");
            return [.. rows.Skip(1).Select(row => rows[0].Zip(row).ToDictionary())];
        }
    }
}

/// <summary>A bin's reads and size, whether it may be mixed, and its depth in each sample.</summary>
/// <remarks>
/// It has a reference only if the run was given some, and a number of contigs only from release 0.5.0 on.
/// </remarks>
internal sealed record FinishedBin(
    int Reads,
    long Size,
    bool IsMixed,
    double[] Depths,
    string? Reference,
    int? Contigs
)
{
    /// <summary>The bases of its contigs, from release 0.5.0 on.</summary>
    public long? Length { get; init; }

    /// <summary>Null if markers do not apply, and before release 0.5.0.</summary>
    public (double Completeness, double Contamination)? Grade { get; init; }

    /// <summary>Its genetic code, after release 0.6.0.</summary>
    public GeneticCode? Code { get; init; }
}
