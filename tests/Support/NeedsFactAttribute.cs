namespace Bwtbin.Tests.Support;

/// <summary>
/// A test that needs programs beyond the .NET SDK. Without them the test is skipped and says so, except in CI.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class NeedsFactAttribute : FactAttribute
{
    public NeedsFactAttribute(params string[] programs)
    {
        Programs = programs;
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var missing = Array.Find(programs, program =>
            !folders.Any(folder => File.Exists(Path.Combine(folder, program)))
        );
        Skip =
            missing is null || Environment.GetEnvironmentVariable("CI") == "true"
                ? null
                : $"{missing} is not installed.";
    }

    public string[] Programs { get; }
}
