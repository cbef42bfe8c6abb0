using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Profiles;
using Bwtbin.Binning.Scaffolds;
using Bwtbin.Binning.Scoring;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Benchmarks;

/// <summary>Halves and doubles each number of the binner's <see cref="Tuning"/>, and gives the change in F1.</summary>
internal static class TuningBenchmark
{
    public static void Run(string indexPath, string truthPath)
    {
        var run = new RunContext();
        using var scope = new DisposalScope();
        using var index = ReadIndex.Open(indexPath);
        var truth = Truth.Read(truthPath, index, run);
        var graph = SegmentGraph.Build(index, scope, run);
        var seeds = new Seeds(new SegmentProfiles(graph, index.Summary, scope, run), run);
        var markers = MarkerEvidence.Of(seeds, run);
        var usual = F1With(new Tuning());
        Console.WriteLine($"F1 {usual:F4}\thalved\tdoubled");
        foreach (var number in typeof(Tuning).GetProperties())
        {
            Console.WriteLine($"{number.Name}\t{ChangeAt(0.5):+0.0000;-0.0000}\t{ChangeAt(2):+0.0000;-0.0000}");

            double ChangeAt(double factor)
            {
                var tuning = new Tuning();
                number.SetValue(tuning, factor * (double)number.GetValue(tuning)!);
                return F1With(tuning) - usual;
            }
        }

        double F1With(Tuning tuning)
        {
            var (genomes, model) = BinFinder.GenomesOf(Model.Of(seeds, markers, tuning, run), run);
            var places = BinFinder.PlaceSegments(genomes, model, wanted: null, run);
            return truth.Score(Confidences.OfReads(index.Catalog, model, genomes, places).Bins).F1;
        }
    }
}
