using System.IO.Compression;
using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Format;
using Bwtbin.Index.Reads;

namespace Bwtbin.Tests.Support;

/// <summary>A temporary folder.</summary>
internal sealed class Sandbox : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("bwtbin-test-").FullName;

    /// <summary>Every file and folder inside, hidden ones too.</summary>
    public string[] Entries =>
        [
            .. Directory
                .GetFileSystemEntries(Folder, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Folder, path))
                .Order(StringComparer.Ordinal),
        ];

    public string this[string name] => Path.Combine(Folder, name);

    public static string Fasta(IEnumerable<string> reads) =>
        string.Concat(reads.Select((letters, read) => $">r{read} comment\n{letters}\n"));

    public static string Fastq(IEnumerable<string> reads, string suffix = "") =>
        string.Concat(
            reads.Select((letters, read) => $"@r{read}{suffix}\n{letters}\n+\n{new string('I', letters.Length)}\n")
        );

    public static byte[] Gzip(string text, CompressionLevel level = CompressionLevel.Fastest)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, level))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    public static byte[] BytesOf(ReadIndex index)
    {
        var bytes = new MemoryStream();
        SectionFile.Write(index.Sections, bytes);
        return bytes.ToArray();
    }

    /// <summary>The bytes of the index of a file with this content.</summary>
    public byte[] IndexOf(byte[] file)
    {
        using var index = IndexBuilder.Build(
            [ReadSource.Unpaired(Write("reads", file))],
            IndexLayout.Fast,
            new RunContext { Threads = 1 }
        );
        return BytesOf(index);
    }

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
