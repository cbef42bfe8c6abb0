using Bwtbin.Cli;

namespace Bwtbin.Tests.Cli;

/// <summary>The one file of machine code, beside the program that runs on .NET.</summary>
public sealed class NativeTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [NeedsFact("cc")]
    public void EveryFormGivesTheSameBytes()
    {
        Community.Write(sandbox);
        var script = $$"""
            compute() {
                out=$1; shift
                "$@" bin -1 R1.fq -2 R2.fq -o $out --max-memory 400M
                "$@" cluster R1.fq -o $out/clusters
                "$@" components $out/reads.bwtbin -k 25 -o $out/components.tsv
            }
            install -D '{{PublishedProgram.InMachineCode}}' alone/bwtbin
            compute managed '{{PublishedProgram.OnDotNet}}'
            compute native env -i alone/bwtbin
            compute without-pdep env -i BWTBIN_NO_PDEP=1 alone/bwtbin
            for form in native without-pdep; do diff -r -x run.json -x '*.graph' managed $form; done
            grep '"seed"' native/run.json
            """;
        sandbox.Shell(script).Succeeded();
    }

    [NeedsFact("cc", "qemu-x86_64")]
    public void AProcessorThatIsTooOldIsToldSo()
    {
        var result = sandbox.Shell($"ulimit -c 0; qemu-x86_64 -cpu Nehalem '{PublishedProgram.InMachineCode}' -h");
        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains("not supported by the current CPU", result.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void TheCondaRecipeHasThisVersion() =>
        Assert.Contains(
            $"  version: {Program.Version}",
            File.ReadLines(Path.Combine(PublishedProgram.Repository, "packaging", "conda", "recipe.yaml"))
        );
}
