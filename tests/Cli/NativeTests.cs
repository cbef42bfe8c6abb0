using Bwtbin.Cli;

namespace Bwtbin.Tests.Cli;

/// <summary>The one file of machine code, beside the program that runs on .NET.</summary>
public sealed class NativeTests(NativeTests.Build build) : IClassFixture<NativeTests.Build>
{
    [NeedsFact("cc")]
    public void EveryFormGivesTheSameBytes() =>
        build.Sandbox.Shell(
            $$"""
            jobs() {
                out=$1; shift
                "$@" bin -1 R1.fq -2 R2.fq -o $out --max-memory 400M
                "$@" cluster R1.fq -o $out/clusters
                "$@" components $out/reads.bwtbin -k 25 -o $out/components.tsv
            }
            jobs managed bwtbin
            jobs native env -i {{build.Program}}
            jobs without-pdep env -i BWTBIN_NO_PDEP=1 {{build.Program}}
            for form in native without-pdep; do diff -r -x run.json -x '*.graph' managed $form; done
            grep -c '"seed"' native/run.json
            """
        ).Succeeded();

    [NeedsFact("cc", "qemu-x86_64")]
    public void AProcessorThatIsTooOldIsToldSo()
    {
        var result = build.Sandbox.Shell($"ulimit -c 0; qemu-x86_64 -cpu Nehalem {build.Program} --version");
        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains("not supported by the current CPU", result.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void TheCondaRecipeHasThisVersion() =>
        Assert.Contains(
            $"  version: {Program.Version}",
            File.ReadLines(Path.Combine(PublishedProgram.Repository, "packaging", "conda", "recipe.yaml"))
        );

    /// <summary>It is built from a copy, so as not to disturb the other builds, and moved to lie alone.</summary>
    public sealed class Build : IDisposable
    {
        private readonly Lazy<string> program;

        public Build() => program = new(Publish);

        public string Program => program.Value;

        internal Sandbox Sandbox { get; } = new();

        public void Dispose() => Sandbox.Dispose();

        private string Publish()
        {
            Community.Write(Sandbox);
            Sandbox.Shell(
                $$"""
                tar -C '{{PublishedProgram.Repository}}' -c --exclude={bin,obj} \
                    src Directory.{Build,Packages}.props {README,THIRD-PARTY-NOTICES}.md LICENSE .editorconfig | tar -x
                dotnet publish src/Cli -p:PublishProfile=Native -o published
                install -D published/bwtbin alone/bwtbin
                """
            ).Succeeded();
            return Sandbox["alone/bwtbin"];
        }
    }
}
