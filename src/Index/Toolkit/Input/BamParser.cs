using System.Text;

namespace Bwtbin.Index.Input;

/// <summary>
/// The reads of a BAM file, aligned or not: each once, on the strand that was sequenced. A pair comes where its later
/// mate lies, the first mate first. Mates have one name and one read group. Those that never meet come last, as
/// unpaired reads.
/// </summary>
internal sealed class BamParser(PeekedStream content, string name, bool keepsQualities) : IRecordParser
{
    public const string Damage = "the BAM file is damaged. Copy or download it again.";

    private const int MaxTextLength = 1 << 28;

    // In an unaligned file the mate is the next record, and in a sorted one it is mostly a few hundred bases away.
    private readonly Dictionary<string, (long Number, byte[] Bytes)> waiting = [];
    private readonly Queue<byte[]> orphans = [];

    // The sample of each read group that names one.
    private readonly Dictionary<string, string> samples = [];
    private byte[] buffer = new byte[BamRecord.FixedSize];
    private long records;
    private long clipped;
    private long blank;
    private long orphanCount;

    // The parents of duplex reads, less two for each of those.
    private long loneParents;

    public static ReadOnlySpan<byte> Magic => "BAM\u0001"u8;

    public bool HasQualities => true;

    public bool MarksPairs => true;

    public string? PairingWarning =>
        orphanCount > 0 ? $"{orphanCount:N0} reads of {name} have no mate there, and are taken as unpaired." : null;

    public IEnumerable<string> Warnings
    {
        get
        {
            if (clipped > 0)
            {
                yield return $"{name} lacks some of the bases of {clipped:N0} reads, which the aligner clipped.";
            }

            if (blank > 0)
            {
                yield return $"{blank:N0} records of {name} have no sequence, and are taken as empty reads.";
            }

            if (loneParents > 0)
            {
                yield return $"{loneParents:N0} reads of {name} or more are parents of duplex reads that it lacks. "
                    + "Unless another file has those, such a molecule counts twice in depths.";
            }
        }
    }

    public void Fill(RecordBatch batch)
    {
        try
        {
            if (content.Position == 0)
            {
                ReadHeader();
            }

            while (!batch.IsFull && !content.Peek(1).IsEmpty)
            {
                Take(ReadRecord(), batch);
            }

            AddOrphans(batch);
        }
        catch (Exception error) when (error is EndOfStreamException or InvalidDataException)
        {
            throw Fault(
                error is InvalidDataException ? error.Message : "the BAM file is cut short. Copy or download it again."
            );
        }
    }

    public void Dispose() => content.Dispose();

    private static string? FieldOf(string[] fields, string tag) =>
        Array.Find(fields, field => field.StartsWith(tag, StringComparison.Ordinal))?[tag.Length..];

    private void ReadHeader()
    {
        content.Skip(Magic.Length);
        var text = ReadBytes(0, ReadCount() is <= MaxTextLength and var length ? length : throw Damaged());
        foreach (var line in text.Split((byte)'\n'))
        {
            var fields = text[line].StartsWith("@RG\t"u8)
                ? Encoding.UTF8.GetString(text[line]).TrimEnd('\r', '\0').Split('\t')
                : [];

            // Dorado puts the barcode in SM, and the name that the user gave it in al.
            var named = FieldOf(fields, "al:") is { Length: > 0 } alias ? alias : FieldOf(fields, "SM:");
            if (FieldOf(fields, "ID:") is { } group && named is { Length: > 0 } sample)
            {
                samples[group] = sample;
            }
        }

        for (var references = ReadCount(); references > 0; references--)
        {
            content.Skip(ReadCount() + (long)sizeof(int));
        }
    }

    private int ReadCount()
    {
        content.ReadExactly(buffer.AsSpan(0, sizeof(int)));
        var count = BitConverter.ToInt32(buffer);
        return count >= 0 ? count : throw Damaged();
    }

    /// <summary>
    /// Fills the buffer from one offset to another. It grows only as bytes come, since a size may be damaged.
    /// </summary>
    private ReadOnlySpan<byte> ReadBytes(int start, int end)
    {
        for (int next; start < end; start = next)
        {
            Array.Resize(ref buffer, start < buffer.Length ? buffer.Length : (int)Math.Min(end, 2L * start));
            next = Math.Min(end, buffer.Length);
            content.ReadExactly(buffer.AsSpan(start..next));
        }

        return buffer.AsSpan(0, end);
    }

    /// <summary>The next record, which holds until the one after it is read.</summary>
    private ReadOnlySpan<byte> ReadRecord()
    {
        records++;
        var size = ReadCount();
        var record = new BamRecord(ReadBytes(0, BamRecord.FixedSize));
        if (record.Length is < 0 or > Limits.SequenceLength || record.SizeWithoutTags > size)
        {
            throw Damaged();
        }

        var bytes = ReadBytes(BamRecord.FixedSize, size);
        return new BamRecord(bytes).Name.ContainsAny("\n\r"u8) ? throw Damaged() : bytes;
    }

    private void Take(ReadOnlySpan<byte> bytes, RecordBatch batch)
    {
        var record = new BamRecord(bytes);
        if (!record.IsPrimary)
        {
            return;
        }

        if (!record.IsMate)
        {
            Add(record, batch);
            return;
        }

        var pairName = Encoding.Latin1.GetString([
            .. record.Tags.ReadGroup,
            0,
            .. Input.Header.PairNameOf(record.Name),
        ]);
        if (waiting.Remove(pairName, out var earlier))
        {
            var mate = new BamRecord(earlier.Bytes);
            if (mate.IsFirstMate != record.IsFirstMate)
            {
                batch.StartPair();
                Add(mate.IsFirstMate ? mate : record, batch);
                Add(mate.IsFirstMate ? record : mate, batch);
                return;
            }

            orphanCount++;
            Add(mate, batch);
        }

        waiting.Add(pairName, (records, bytes.ToArray()));
    }

    /// <summary>A batch that is not full by now has seen the end of the file.</summary>
    private void AddOrphans(RecordBatch batch)
    {
        if (!batch.IsFull)
        {
            foreach (var orphan in waiting.Values.OrderBy(orphan => orphan.Number))
            {
                orphans.Enqueue(orphan.Bytes);
            }

            orphanCount += waiting.Count;
            waiting.Clear();
        }

        while (!batch.IsFull && orphans.TryDequeue(out var orphan))
        {
            Add(new BamRecord(orphan), batch);
        }
    }

    private void Add(BamRecord record, RecordBatch batch)
    {
        var tags = record.Tags;
        clipped += record.IsClipped && record.Length > 0 ? 1 : 0;
        blank += record.Length == 0 ? 1 : 0;
        loneParents += tags.Duplex < 0 ? 1 : -2 * tags.Duplex;
        if (samples.Count > 0 && samples.TryGetValue(Encoding.UTF8.GetString(tags.ReadGroup), out var sample))
        {
            batch.NameSample(sample);
        }

        batch.Append(record.Name);
        batch.EndField();
        var letters = batch.Extend(record.Length);
        record.Spell(letters);
        if (letters.Contains((byte)'='))
        {
            throw Fault("its bases are given as '=', for the reference's. Use the BAM file from before 'calmd -e'.");
        }

        batch.EndField();
        record.SpellQualities(batch.Extend(keepsQualities && record.HasQualities ? record.Length : 0));
        batch.EndField();
    }

    private InvalidInputException Damaged() => Fault(Damage);

    private InvalidInputException Fault(string cause) => new($"{name}, record {Math.Max(1, records):N0}: {cause}");
}
