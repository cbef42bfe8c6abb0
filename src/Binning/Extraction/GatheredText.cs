using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;

namespace Bwtbin.Binning.Extraction;

/// <summary>
/// Records for any number of files, in one buffer. Its size is fixed, since it decides where gzip members end.
/// </summary>
internal sealed class GatheredText : IDisposable
{
    /// <summary>The buffer, and the lists of records with their garbage.</summary>
    public static readonly MemoryNeed Need = new(
        Heap: 3L * MaxRecords * 2 * sizeof(int),
        Native: MaxBytes + Pages.HugePage
    );

    private const int MaxBytes = 1 << 25;
    private const int MaxRecords = 1 << 19;
    private const int WriteSize = 1 << 16;

    private readonly NativeList<byte> text = new();
    private readonly Dictionary<string, List<Range>> byFile = [];
    private int records;

    public bool IsFull => text.Count >= MaxBytes || records >= MaxRecords;

    public string[] Files => [.. byFile.Keys];

    /// <summary>Adds a FASTQ record if the mark is '@', and otherwise a FASTA record.</summary>
    public void Add(
        string file,
        byte mark,
        ReadOnlySpan<byte> header,
        ReadOnlySpan<byte> letters,
        ReadOnlySpan<byte> qualities
    )
    {
        var start = (int)text.Count;
        text.Add(mark);
        AddLine(header);
        AddLine(letters);
        if (mark == '@')
        {
            AddLine("+"u8);
            AddLine(qualities);
        }

        (byFile.TryGetValue(file, out var own) ? own : byFile[file] = []).Add(start..(int)text.Count);
        records++;
    }

    /// <summary>Writes one file's records. Threads may write different files at once.</summary>
    public void WriteTo(Stream stream, string file)
    {
        var buffered = new BufferedStream(stream, WriteSize);
        foreach (var record in byFile[file])
        {
            buffered.Write(text.Items.Span[record]);
        }

        buffered.Flush();
    }

    public void Clear()
    {
        byFile.Clear();
        text.Count = 0;
        records = 0;
    }

    public void Dispose() => text.Dispose();

    private void AddLine(ReadOnlySpan<byte> line)
    {
        text.AddRange(line);
        text.Add((byte)'\n');
    }
}
