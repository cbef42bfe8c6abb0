using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Markers;
using Bwtbin.Index.Execution;

namespace Bwtbin.Benchmarks.Models;

/// <summary>Derives one of the files that the program carries.</summary>
internal static class ModelFiles
{
    public static void Write(string model, string table, string folder, string output, string[] phylaLeftOut)
    {
        var run = new RunContext();
        var genomes = SourceGenome.Read(table, folder, phylaLeftOut, run);
        using var file = File.Create(output);
        switch (model)
        {
            case "genes":
                GeneModel.Write(file, GeneModelBuilder.Build(genomes, run));
                break;
            case "rnas":
                ProfileFile.Write(file, RnaBuilder.Build(genomes, run));
                break;
            case "hallmarks":
                ProfileFile.Write(file, new HallmarkBuilder(genomes, run).Build(folder));
                break;
            case "markers":
                var families = new MarkerBuilder(genomes, run).Build();
                ProfileFile.Write(file, families, MarkerFamily.Write);
                foreach (var lineage in Lineage.All)
                {
                    var own = families.FindAll(family => (family.Lineages & lineage.Bit) != 0);
                    Console.WriteLine(
                        $"{lineage.Name}: {own.Count} families in {own.DistinctBy(one => one.Block).Count()} blocks"
                    );
                }

                break;
            default:
                throw new ArgumentException($"There is no model '{model}'.", nameof(model));
        }
    }
}
