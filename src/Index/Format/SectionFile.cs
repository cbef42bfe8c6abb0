using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Index.Input;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Format;

/// <summary>
/// Writes and maps the container that docs/formats.md describes: a header, a table, and sections on cache lines.
/// </summary>
internal static class SectionFile
{
    private const int NameLength = sizeof(ulong);
    private const int HeaderSize = 16;
    private const int EntrySize = 32;

    public static void Save(SectionSet sections, string path, CancellationToken cancellation)
    {
        using var file = new PendingFile(path, cancellation);
        Write(sections, file.Stream);
        file.Commit();
    }

    public static void Write(SectionSet sections, Stream stream)
    {
        var entries = new Entry[sections.All.Count];
        var end = TableEnd(entries.Length) + sizeof(ulong);
        foreach (var (i, section) in sections.All.Index())
        {
            entries[i] = new Entry(Encode(section.Name), Align(end), section.Bytes.Length, section.Checksum);
            end = entries[i].Offset + entries[i].Length;
        }

        byte[] table =
        [
            .. MemoryMarshal.AsBytes([new Header(Encode(sections.Kind.Magic), sections.Kind.Version, entries.Length)]),
            .. MemoryMarshal.AsBytes(entries.AsSpan()),
        ];
        stream.Write(table);
        stream.Write(BitConverter.GetBytes(XxHash3.HashToUInt64(table)));
        long written = table.Length + sizeof(ulong);
        foreach (var (entry, section) in entries.Zip(sections.All))
        {
            stream.Write(new byte[entry.Offset - written]);

            // Writes that end on huge pages leave the file in the cache as such, and it is then mapped that way.
            var bytes = sections.Find<byte>(section.Name);
            var head = Math.Min(bytes.Length, Pages.HugePage - (entry.Offset % Pages.HugePage));
            foreach (var chunk in bytes.Slice(head, bytes.Length - head).Scan().Prepend(bytes.Items.Slice(0, head)))
            {
                stream.Write(chunk.Span);
            }

            bytes.Evict();
            written = entry.Offset + entry.Length;
        }
    }

    /// <summary>Maps a file and verifies all but the content of its sections.</summary>
    public static SectionSet Map(string path, FileKind kind, DisposalScope scope)
    {
        using var file = InputFile.Open(path);
        return Map(file, path, kind, scope);
    }

    /// <summary>The same for an open file, which messages call by some path.</summary>
    public static SectionSet Map(FileStream file, string path, FileKind kind, DisposalScope scope)
    {
        var sections = new SectionSet(path, kind);
        var bytes = MapWithMagic(file, path, kind, scope);
        var entries = ReadTable(bytes.Items, path, sections);
        sections.Kind = kind with { Version = bytes.Items.As<Header>()[0].Version };
        var end = TableEnd(entries.Length) + sizeof(ulong);
        foreach (var entry in entries)
        {
            if (entry.Offset != Align(end) || entry.Length < 0 || entry.Length > bytes.Length - entry.Offset)
            {
                throw sections.Damaged("it is cut short");
            }

            if (bytes.Items.Slice(end, entry.Offset - end).Span.ContainsAnyExcept((byte)0))
            {
                throw sections.Damaged("there are stray bytes between its sections");
            }

            sections.AddUnverified(Decode(entry.Name), bytes.Slice(entry.Offset, entry.Length), entry.Checksum);
            end = entry.Offset + entry.Length;
            bytes.Evict();
        }

        return end == bytes.Length ? sections : throw sections.Damaged("there are stray bytes after its end");
    }

    /// <summary>Reads a file that only saves time: if anything is wrong with it, there is simply none.</summary>
    public static T? ReadCache<T>(string path, FileKind kind, Func<SectionSet, T?> read)
        where T : class
    {
        try
        {
            using var mapping = new DisposalScope();
            return Is(path, kind) ? read(Map(path, kind, mapping)) : null;
        }
        catch (Exception error) when (error is InvalidInputException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Whether a file starts as one of this kind does. A pipe is not read, and is not one.</summary>
    public static bool Is(string path, FileKind kind)
    {
        if (!File.Exists(FilePaths.Unambiguous(path)) || FilePaths.IsDevice(path))
        {
            return false;
        }

        using var file = InputFile.Open(path);
        return HasMagic(file, kind);
    }

    private static bool HasMagic(FileStream file, FileKind kind)
    {
        var magic = new byte[NameLength];
        return file.CanSeek
            && RandomAccess.Read(file.SafeFileHandle, magic, 0) == NameLength
            && BitConverter.ToUInt64(magic) == Encode(kind.Magic);
    }

    private static Stored<byte> MapWithMagic(FileStream file, string path, FileKind kind, DisposalScope scope) =>
        HasMagic(file, kind)
            ? scope.Add(new MappedFile(file)).Bytes
            : throw new InvalidInputException(
                $"{path} is not a bwtbin {kind.Noun}, or its start is damaged. Make one with '{kind.Maker}'."
            );

    private static ReadOnlySpan<Entry> ReadTable(Region<byte> bytes, string path, SectionSet sections)
    {
        var header = bytes.Length >= HeaderSize ? bytes.As<Header>()[0] : throw sections.Damaged("it is cut short");
        var end = TableEnd(header.Sections);
        if (header.Sections < 0 || end + sizeof(ulong) > Math.Min(bytes.Length, int.MaxValue))
        {
            throw sections.Damaged("it is cut short");
        }

        if (XxHash3.HashToUInt64(bytes.Slice(0, end).Span) != bytes.Slice(end, sizeof(ulong)).As<ulong>()[0])
        {
            throw sections.Damaged("its header fails its checksum");
        }

        return header.Version <= sections.Kind.Version
            ? bytes.Slice(HeaderSize, end - HeaderSize).As<Entry>().Span
            : throw new InvalidInputException(
                $"{path} has format version {header.Version}, and this bwtbin reads up to "
                    + $"{sections.Kind.Version}. Install a newer bwtbin."
            );
    }

    private static long TableEnd(long sections) => HeaderSize + (sections * EntrySize);

    private static long Align(long offset) => (offset + Pages.CacheLine - 1) / Pages.CacheLine * Pages.CacheLine;

    private static ulong Encode(string name) =>
        BitConverter.ToUInt64(Encoding.ASCII.GetBytes(name.PadRight(NameLength, '\0')));

    private static string Decode(ulong name) => Encoding.ASCII.GetString(BitConverter.GetBytes(name)).TrimEnd('\0');

    [StructLayout(LayoutKind.Sequential, Size = HeaderSize)]
    private readonly record struct Header(ulong Magic, int Version, int Sections);

    [StructLayout(LayoutKind.Sequential, Size = EntrySize)]
    private readonly record struct Entry(ulong Name, long Offset, long Length, ulong Checksum);
}
