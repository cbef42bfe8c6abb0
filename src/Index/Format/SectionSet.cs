using System.IO.Hashing;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Format;

/// <summary>
/// Named, checksummed runs of bytes, in memory or in a mapped file. A file's section is verified when first asked for.
/// </summary>
internal sealed class SectionSet(string source, FileKind kind)
{
    private readonly List<Section> sections = [];

    public IReadOnlyList<Section> All => sections;

    /// <summary>With the version of these sections, which may be older than the newest of their kind.</summary>
    public FileKind Kind { get; set; } = kind;

    /// <summary>Stands for the whole content.</summary>
    public ulong Checksum =>
        XxHash3.HashToUInt64([.. sections.SelectMany(section => BitConverter.GetBytes(section.Checksum))]);

    public static bool IsWhole(Section section) => Hash(section.Bytes) == section.Checksum;

    public void Add<T>(string name, Stored<T> items)
        where T : unmanaged =>
        sections.Add(new Section(name, items.As<byte>(), Hash(items.As<byte>())) { IsVerified = true });

    public void Add<T>(string name, ReadOnlySpan<T> items, DisposalScope scope)
        where T : unmanaged => Add(name, new Stored<T>(scope.Copy(items)));

    public void AddUnverified(string name, Stored<byte> bytes, ulong checksum) =>
        sections.Add(new Section(name, bytes, checksum));

    public Region<T> Get<T>(string name)
        where T : unmanaged => Find<T>(name).Items;

    /// <summary>A section that is large enough to be scanned or paged.</summary>
    public Stored<T> Find<T>(string name)
        where T : unmanaged
    {
        var section = sections.Find(section => section.Name == name) ?? throw Damaged($"it has no section '{name}'");
        section.IsVerified = section.IsVerified || IsWhole(section);
        return section.IsVerified ? section.Bytes.As<T>() : throw Damaged($"its section '{name}' fails its checksum");
    }

    public void Evict() => sections.ForEach(section => section.Bytes.Evict());

    public InvalidInputException Damaged(string how) =>
        new($"{source} is damaged: {how}. Copy it again, or build the {Kind.Noun} anew.");

    private static ulong Hash(Stored<byte> bytes)
    {
        var hash = new XxHash3();
        foreach (var chunk in bytes.Scan())
        {
            hash.Append(chunk.Span);
        }

        return hash.GetCurrentHashAsUInt64();
    }

    internal sealed record Section(string Name, Stored<byte> Bytes, ulong Checksum)
    {
        public bool IsVerified { get; set; }
    }
}
