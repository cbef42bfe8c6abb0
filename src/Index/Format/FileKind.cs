namespace Bwtbin.Index.Format;

/// <summary>One kind of file made of sections.</summary>
/// <param name="Magic">The eight ASCII letters that start it.</param>
/// <param name="Version">The format that this release writes, and the newest that it reads.</param>
/// <param name="Noun">What messages call it.</param>
/// <param name="Maker">The command that writes it.</param>
internal sealed record FileKind(string Magic, int Version, string Noun, string Maker)
{
    public static readonly FileKind Index = new("BWTBINIX", 2, "index", "bwtbin index");

    /// <summary>
    /// An index whose samples follow each other needs nothing of format 2, and is written in format 1.
    /// </summary>
    public static readonly FileKind PlainIndex = Index with { Version = 1 };
}
