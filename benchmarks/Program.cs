using BenchmarkDotNet.Running;
using Bwtbin.Benchmarks;
using Bwtbin.Benchmarks.MarkerFamilies;

if (args is ["layout", var folder])
{
    LayoutBenchmark.Run(folder);
}
else if (args is ["tuning", var index, var truth, .. var rest])
{
    TuningBenchmark.Run(index, truth, rest.FirstOrDefault(), [.. rest.Skip(1)]);
}
else if (args is ["markers", var table, var genomes, var proteins, var output, .. var phylaLeftOut])
{
    MarkerBuilder.Run(table, genomes, proteins, output, phylaLeftOut);
}
else
{
    BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args);
}
