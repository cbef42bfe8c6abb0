using BenchmarkDotNet.Running;
using Bwtbin.Benchmarks;

if (args is ["layout", var folder])
{
    LayoutBenchmark.Run(folder);
}
else
{
    BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args);
}
