using System.IO.Compression;
using Bwtbin.Cli;

namespace Bwtbin.Tests.Cli;

/// <summary>Each form that bwtbin ships in, made from a fresh clone and used outside it.</summary>
public sealed class InstallTests(InstallTests.FreshClone clone) : IClassFixture<InstallTests.FreshClone>
{
    private const string BinsTheReads = "bin -1 R1.fq -2 R2.fq";

    private readonly Sandbox sandbox = clone.Sandbox;

    [NeedsFact("git")]
    public void TheToolInstallsFromItsPackage()
    {
        var result = sandbox.Shell(
            $"dotnet tool install bwtbin --tool-path tool --source {clone.Packages}; "
                + $"tool/bwtbin {BinsTheReads} -o by-tool"
        );
        Assert.Contains("in 2 bins", result.Succeeded().Errors, StringComparison.Ordinal);
    }

    [NeedsFact("git")]
    public void TheSingleFileNeedsNoRuntime()
    {
        var result = sandbox.Shell(
            $"""
            dotnet publish {clone.Folder}/src/Cli -c Release --use-current-runtime --self-contained \
                -p:PublishSingleFile=true -o single
            mkdir alone
            mv single/bwtbin alone
            env -i DOTNET_ROOT=/nowhere alone/bwtbin {BinsTheReads} -o by-file
            """
        );
        Assert.Contains("in 2 bins", result.Succeeded().Errors, StringComparison.Ordinal);
    }

    [NeedsFact("git")]
    public void TheCodeInTheDocsRunsOnTheLibraryPackages()
    {
        // Its own folder of packages keeps these builds out of the user's cache, where they would pass for a release.
        sandbox.Write(
            "user/user.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <NuGetAudit>false</NuGetAudit>
                <RestorePackagesPath>../packages</RestorePackagesPath>
                <RestoreAdditionalProjectSources>{clone.Packages}</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Bwtbin.Binning" Version="{Program.Version}" />
                <PackageReference Include="Bwtbin.ProteinCluster" Version="{Program.Version}" />
              </ItemGroup>
            </Project>
            """
        );
        var page = File.ReadAllText(Path.Combine(clone.Folder, "docs", "library.md"));
        sandbox.Write(
            "user/Program.cs",
            string.Concat(page.Split("```csharp").Skip(1).Select(rest => rest.Split("```")[0]))
        );
        Assert.Matches(
            @"(?s)\A6134 reads\n120 of 120 k-mers.*read 0, offset 0\n.*"
                + @"2 bins, F1 1.00\n2 clusters\nthis needs \d+ MiB\n\z",
            sandbox.Shell("dotnet run --project user; test -s binned/bin_2_R2.fq").Succeeded().Output
        );
    }

    [NeedsFact("git")]
    public void EachLibraryNeedsTheIndexAtItsOwnVersion() => Assert.All(["Binning", "ProteinCluster"], library =>
        {
            using var package = ZipFile.OpenRead(
                Path.Combine(clone.Packages, $"Bwtbin.{library}.{Program.Version}.nupkg")
            );
            using var manifest = new StreamReader(package.GetEntry($"Bwtbin.{library}.nuspec")!.Open());
            Assert.Contains(
                $"Bwtbin.Index\" version=\"[{Program.Version}]",
                manifest.ReadToEnd(),
                StringComparison.Ordinal
            );
        });

    [NeedsFact("git")]
    public void TheToolCarriesTheNoticeOfEveryLibraryInIt()
    {
        using var package = ZipFile.OpenRead(Path.Combine(clone.Packages, $"bwtbin.{Program.Version}.nupkg"));
        using var notices = new StreamReader(
            package.Entries.Single(entry => entry.Name == "THIRD-PARTY-NOTICES.md").Open()
        );
        var text = notices.ReadToEnd();
        var others = package
            .Entries.Where(entry =>
                entry.Name.EndsWith(".dll", StringComparison.Ordinal)
                && !entry.Name.StartsWith("bwtbin", StringComparison.OrdinalIgnoreCase)
            )
            .ToList();
        Assert.NotEmpty(others);
        Assert.All(others, library =>
            Assert.Contains($"| {Path.GetFileNameWithoutExtension(library.Name)} |", text, StringComparison.Ordinal)
        );
    }

    [NeedsFact("git")]
    public void EachLibraryHasItsDocs() => Assert.All(["Index", "Binning", "ProteinCluster"], library =>
        {
            using var package = ZipFile.OpenRead(
                Directory.GetFiles(clone.Packages, $"Bwtbin.{library}.*.nupkg").Single()
            );
            Assert.Contains(package.Entries, entry => entry.Name == $"Bwtbin.{library}.xml");
        });

    /// <summary>
    /// The working tree, committed to a repository of its own, cloned from that one's URL, and packed.
    /// </summary>
    public sealed class FreshClone : IDisposable
    {
        private readonly Lazy<string> folder;

        public FreshClone() => folder = new(CloneAndPack);

        public string Folder => folder.Value;

        public string Packages => Path.Combine(Folder, "artifacts");

        internal Sandbox Sandbox { get; } = new();

        public void Dispose() => Sandbox.Dispose();

        private string CloneAndPack()
        {
            Community.Write(Sandbox);
            Sandbox
                .Shell(
                    $"""
                    git init --bare origin.git
                    in_origin() {"{"} git --git-dir origin.git --work-tree '{PublishedProgram.Repository}' "$@"; {"}"}
                    in_origin add --all
                    in_origin -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit -m tree
                    git clone "file://$PWD/origin.git" clone
                    dotnet pack clone -c Release
                    """
                )
                .Succeeded();
            return Sandbox["clone"];
        }
    }
}
