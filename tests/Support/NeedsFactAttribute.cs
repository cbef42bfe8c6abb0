namespace Bwtbin.Tests.Support;

/// <summary>
/// A test that needs a program beyond the .NET SDK. Without it the test is skipped and says so, except in CI.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(string program)
    {
        Program = program;
        var isInstalled = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));
        Skip =
            isInstalled || Environment.GetEnvironmentVariable("CI") == "true" ? null : $"{program} is not installed.";
    }

    public string Program { get; }
}
