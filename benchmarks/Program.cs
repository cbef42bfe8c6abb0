using BenchmarkDotNet.Running;
using Bwtbin.Benchmarks;
using Bwtbin.Benchmarks.Models;

if (args is ["layout", var folder])
{
    LayoutBenchmark.Run(folder);
}
else if (args is ["tuning", var index, var truth, .. var rest])
{
    TuningBenchmark.Run(index, truth, rest.FirstOrDefault(), [.. rest.Skip(1)]);
}
else if (args is ["models", var model, var table, var genomes, var output, .. var phylaLeftOut])
{
    ModelFiles.Write(model, table, genomes, output, phylaLeftOut);
}
else
{
    BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args);
}
