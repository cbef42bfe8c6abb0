namespace Bwtbin.Index.Format;

/// <summary>The sections of an index file, as docs/formats.md describes them.</summary>
internal static class SectionName
{
    public const string Summary = "summary";
    public const string Headers = "headers";
    public const string Lengths = "lengths";
    public const string Pairs = "pairs";
    public const string Gaps = "gaps";
    public const string Samples = "samples";
    public const string Qualities = "quals";
    public const string Lines = "lines";
    public const string Superblocks = "supers";

    public static string NodeBits(int node) => $"bits{node}";

    public static string NodeRanks(int node) => $"ranks{node}";
}
