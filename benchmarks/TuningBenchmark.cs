using System.Reflection;
using Bwtbin.Binning;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Scoring;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;

namespace Bwtbin.Benchmarks;

/// <summary>Halves and doubles each number of <see cref="Tuning"/>, and scores the bins and the contigs.</summary>
internal static class TuningBenchmark
{
    // A genome counts as if its NGA50 were at least this.
    private const int LeastNga50 = 1000;

    /// <param name="indexPath">The index of simulated reads.</param>
    /// <param name="truthPath">Their species.</param>
    /// <param name="genomesPath">Their genomes, each named by its species up to a bar; or null, for F1 alone.</param>
    /// <param name="wanted">Only the numbers whose names, such as Resolve.MaxRepeat, start with one of these.</param>
    public static void Run(string indexPath, string truthPath, string? genomesPath, string[] wanted)
    {
        var run = new RunContext();
        using var index = ReadIndex.Open(indexPath);
        var (truth, genomes) = (Truth.Read(truthPath, index, run), GenomesIn(genomesPath, run));
        var folder = Directory.CreateTempSubdirectory("bwtbin-tuning-");
        Console.WriteLine("number\tfactor\tF1\tNGA50\tmisjoins\terrors_per_100kb");
        Console.WriteLine($"none\t1\t{ScoreOf(Bin(keepsGraph: true))}");
        foreach (var stage in typeof(Tuning).GetProperties(BindingFlags.Public | BindingFlags.Static))
        {
            var record = stage.GetValue(null)!;
            foreach (var number in record.GetType().GetProperties())
            {
                var (name, usual) = ($"{stage.Name}.{number.Name}", number.GetValue(record)!);
                foreach (var factor in wanted is [] || wanted.Any(name.StartsWith) ? new[] { 0.5, 2 } : [])
                {
                    var changed = factor * Convert.ToDouble(usual, null);
                    number.SetValue(
                        record,
                        Convert.ChangeType(usual is int ? Math.Ceiling(changed) : changed, number.PropertyType, null)
                    );

                    // The first graph does not depend on the stages that come after it.
                    var result = Bin(keepsGraph: record is BinTuning or ResolveTuning or StrainTuning);
                    number.SetValue(record, usual);
                    Console.WriteLine($"{name}\t{factor}\t{ScoreOf(result)}");
                }
            }
        }

        folder.Delete(recursive: true);

        BinningResult Bin(bool keepsGraph) =>
            GraphBinner.BinWithCache(index, keepsGraph ? Path.Combine(folder.FullName, "graph") : null, new(), run);

        string ScoreOf(BinningResult result)
        {
            var bins = truth.Score(result.Bins);
            var scores = (
                from species in bins.Species
                where genomes.ContainsKey(species.Species)
                let contigs = result.Contigs.Where(contig => contig.Bin == species.Bin && contig.Bin > 0)
                select ContigScore.Of(contigs, genomes[species.Species])
            ).ToList();
            return scores is []
                ? $"{bins.F1:F4}\tNA\tNA\tNA"
                : $"{bins.F1:F4}\t{Math.Exp(scores.Average(one => Math.Log(Math.Max(LeastNga50, one.Nga50)))):F0}"
                    + $"\t{scores.Sum(one => one.Misjoins)}\t{scores.Average(one => one.ErrorsPer100Kb):F1}";
        }
    }

    /// <summary>By species, the records of its first strain one after the other. Rare species are left out.</summary>
    private static Dictionary<string, byte[]> GenomesIn(string? path, RunContext run)
    {
        var records = new List<(string[] Name, byte[] Letters)>();
        using var reader = path is null ? null : new SequenceReader(path, LetterSet.Nucleotides, run);
        while (reader?.MoveNext() == true)
        {
            records.Add((reader.RecordName.Split('|'), reader.Letters.ToArray()));
        }

        return records
            .Where(record => !SpeciesScore.IsRare(record.Name[0]))
            .GroupBy(record => record.Name[0])
            .ToDictionary(
                species => species.Key,
                species =>
                    species
                        .GroupBy(record => record.Name.ElementAtOrDefault(1))
                        .First()
                        .SelectMany(record => record.Letters)
                        .ToArray()
            );
    }
}
