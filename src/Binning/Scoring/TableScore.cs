using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Scoring;

/// <summary>How a table of bins, from any program, matches a truth.</summary>
/// <param name="Score">Its measures.</param>
/// <param name="BinNames">The table's name for each bin of the score.</param>
public sealed record TableScore(BinScore Score, IReadOnlyList<string> BinNames)
{
    private static readonly string[] NoBin = ["0", "-1", "NA", "none", "unbinned", "unassigned"];

    /// <summary>Scores a table of reads and their bins against one of reads and their species.</summary>
    /// <exception cref="InvalidInputException">A table is faulty, or they have no read in common.</exception>
    public static TableScore Of(string binsPath, string truthPath, RunContext? run = null)
    {
        run ??= new();
        var truth = LabelTable.Read(truthPath, run.Warn);
        var species = new List<int>();
        var bins = new List<int>();
        List<string> binNames = [NoBin[0]];
        var binOfName = NoBin.ToDictionary(name => name, _ => 0, StringComparer.OrdinalIgnoreCase);
        var timesListed = new Dictionary<UInt128, int>();
        var strangers = 0;
        foreach (var (read, bin, _) in LabelTable.Rows(binsPath, run.Warn))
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

        ReportStrangers(strangers, species.Count, binsPath, run);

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

    private static void ReportStrangers(int strangers, int known, string binsPath, RunContext run)
    {
        if (strangers > 0 && known == 0)
        {
            throw new InvalidInputException(
                $"the truth names none of the reads in {binsPath}. The first column of both must be the read's name."
            );
        }

        if (strangers > 0)
        {
            run.Warn($"{strangers:N0} reads of {binsPath} are not in the truth, and are not scored.");
        }
    }
}
