using System.Diagnostics;

namespace Bwtbin.Tests.Support;

internal sealed record Result(int ExitCode, string Output, string Errors)
{
    /// <summary>The output's rows after the header, split at tabs.</summary>
    public string[][] Rows => [.. Output.Split('\n')[1..^1].Select(line => line.Split('\t'))];

    public Result Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit code {ExitCode}: {Errors}{Output}");
        return this;
    }

    /// <summary>Asserts an exit code, and one line of explanation that has some words.</summary>
    public void Failed(int exitCode, params string[] words)
    {
        Assert.True(ExitCode == exitCode, $"exit code {ExitCode}: {Errors}");
        Assert.Matches(@"\Abwtbin: [^\n]+\n\z", Errors);
        Assert.DoesNotContain("internal error", Errors, StringComparison.Ordinal);
        Assert.All(words, word => Assert.Contains(word, Errors, StringComparison.Ordinal));
    }
}

/// <summary>The program as users get it: published once, and run from a shell.</summary>
internal static class PublishedProgram
{
    private static readonly Lazy<string> Managed = new(() => Publish("published"));
    private static readonly Lazy<string> Native = new(() =>
        Publish("native", "-p:PublishProfile=Native", "--artifacts-path", Path.Combine("artifacts", "native-build"))
    );

    // The one that scripts find on their path.
    private static readonly Lazy<string> Folder =
        Environment.GetEnvironmentVariable("BWTBIN_TEST_NATIVE") is { Length: > 0 } ? Native : Managed;

    /// <summary>The program that runs on .NET. Only this one can be told to do without vector instructions.</summary>
    public static string OnDotNet => Path.Combine(Managed.Value, "bwtbin");

    /// <summary>The one file of machine code.</summary>
    public static string InMachineCode => Path.Combine(Native.Value, "bwtbin");

    public static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    /// <summary>
    /// Runs a shell script in the sandbox, with the program on its path. It stops at the first command that fails.
    /// </summary>
    public static Result Shell(this Sandbox sandbox, string script) => Finish(sandbox.Start(script));

    public static Process Start(this Sandbox sandbox, string script)
    {
        var start = Redirected("bash", sandbox.Folder, "-e", "-o", "pipefail", "-c", script);
        start.Environment["PATH"] = $"{Folder.Value}{Path.PathSeparator}{start.Environment["PATH"]}";
        return Process.Start(start)!;
    }

    public static Result Finish(Process process)
    {
        using (process)
        {
            var errors = process.StandardError.ReadToEndAsync();
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new Result(process.ExitCode, output, errors.Result);
        }
    }

    private static ProcessStartInfo Redirected(string program, string folder, params string[] arguments) =>
        new(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // A build node that stayed would hold these pipes open. The analyzers ran when the tests were built.
            Environment = { ["MSBUILDDISABLENODEREUSE"] = "1", ["RunAnalyzers"] = "false" },
        };

    private static string FindRepository(string folder) =>
        File.Exists(Path.Combine(folder, "Bwt.sln")) ? folder : FindRepository(Path.GetDirectoryName(folder)!);

    private static string Publish(string name, params string[] options)
    {
        var folder = Path.Combine(Repository, "artifacts", name);
        string[] arguments = ["publish", "src/Cli", "-c", "Release", "-o", folder, .. options];
        Finish(Process.Start(Redirected("dotnet", Repository, arguments))!).Succeeded();
        return folder;
    }
}
