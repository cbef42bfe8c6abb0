using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Binning.Scoring;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Sheets;

/// <summary>How a table of bins, from any program, matches a truth.</summary>
/// <param name="Score">Its measures.</param>
/// <param name="BinNames">The table's name for each bin of the score.</param>
internal sealed record TableScore(BinScore Score, List<string> BinNames)
{
    private static readonly string[] NoBin = ["0", "-1", "NA", "none", "unbinned", "unassigned"];

    public static TableScore Of(string binsPath, LabelTable truth, Invocation call)
    {
        var species = new List<int>();
        var bins = new List<int>();
        List<string> binNames = [NoBin[0]];
        var binOfName = NoBin.ToDictionary(name => name, _ => 0, StringComparer.OrdinalIgnoreCase);
        var timesListed = new Dictionary<UInt128, int>();
        var strangers = 0;
        foreach (var (read, bin, _) in LabelTable.Rows(binsPath, call.Warn))
        {
            if (truth.KeyOf(Encoding.UTF8.GetBytes(read)) is not { } key)
            {
                strangers++;
                continue;
            }

            if (binOfName.TryAdd(bin, binNames.Count))
            {
                binNames.Add(bin);
            }

            CollectionsMarshal.GetValueRefOrAddDefault(timesListed, key, out _)++;
            species.Add(truth.LabelOfKey[key]);
            bins.Add(binOfName[bin]);
        }

        ReportStrangers(strangers, species.Count, binsPath, call);

        // A name that the bins lack is unbinned. It stands for a pair if most of the names that they list do.
        var readsPerName = 2 * timesListed.Values.Count(times => times > 1) > timesListed.Count ? 2 : 1;
        foreach (var (_, label) in truth.LabelOfKey.Where(row => !timesListed.ContainsKey(row.Key)))
        {
            species.AddRange(Enumerable.Repeat(label, readsPerName));
            bins.AddRange(Enumerable.Repeat(0, readsPerName));
        }

        var known = new Truth(truth.Labels, CollectionsMarshal.AsSpan(species));
        return new TableScore(known.Score(CollectionsMarshal.AsSpan(bins), binNames.Count - 1), binNames);
    }

    private static void ReportStrangers(int strangers, int known, string binsPath, Invocation call)
    {
        if (strangers > 0 && known == 0)
        {
            throw new InvalidInputException(
                $"the truth names none of the reads in {binsPath}. The first column of both must be the read's name."
            );
        }

        if (strangers > 0)
        {
            call.Warn($"{strangers:N0} reads of {binsPath} are not in the truth, and are not scored.");
        }
    }
}
