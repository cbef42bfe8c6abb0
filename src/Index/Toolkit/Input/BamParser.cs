using System.Text;

namespace Bwtbin.Index.Input;

/// <summary>
/// The reads of a BAM file, aligned or not: each once, on the strand that was sequenced. A pair comes where its later
/// mate lies, the first mate first. Mates that never meet come last, as unpaired reads.
/// </summary>
internal sealed class BamParser(PeekedStream content, string name, bool keepsQualities) : IRecordParser
{
    // In an unaligned file the mate is the next record, and in a sorted one it is mostly a few hundred bases away.
    private readonly Dictionary<string, (long Number, byte[] Bytes)> waiting = [];
    private readonly Queue<byte[]> orphans = [];
    private byte[] buffer = new byte[BamRecord.FixedSize];
    private long records;
    private long clipped;
    private long orphanCount;

    public static ReadOnlySpan<byte> Magic => "BAM\u0001"u8;

    public bool HasQualities => true;

    public bool MarksPairs => true;

    public IEnumerable<string> Warnings
    {
        get
        {
            if (orphanCount > 0)
            {
                yield return $"{orphanCount:N0} reads of {name} have no mate there, and are taken as unpaired.";
            }

            if (clipped > 0)
            {
                yield return $"{name} lacks some or all of the bases of {clipped:N0} reads, which the aligner clipped.";
            }
        }
    }

    public void Fill(RecordBatch batch)
    {
        try
        {
            if (content.Position == 0)
            {
                SkipHeader();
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

    private void SkipHeader()
    {
        content.Skip(Magic.Length);
        content.Skip(ReadCount());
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

    /// <summary>The next record without its tags, which holds until the one after it is read.</summary>
    private ReadOnlySpan<byte> ReadRecord()
    {
        records++;
        var size = ReadCount();
        content.ReadExactly(buffer.AsSpan(0, BamRecord.FixedSize));
        var record = new BamRecord(buffer);
        if (record.Length is < 0 or > Limits.SequenceLength || record.SizeWithoutTags > size)
        {
            throw Damaged();
        }

        var used = record.SizeWithoutTags;
        Array.Resize(ref buffer, Math.Max(used, buffer.Length));
        content.ReadExactly(buffer.AsSpan(BamRecord.FixedSize..used));
        content.Skip(size - used);
        return new BamRecord(buffer).Name.ContainsAny("\n\r"u8) ? throw Damaged() : buffer.AsSpan(0, used);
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

        var pairName = Encoding.Latin1.GetString(Input.Header.PairNameOf(record.Name));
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
        clipped += record.IsClipped ? 1 : 0;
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

    private InvalidInputException Damaged() => Fault("the BAM file is damaged. Copy or download it again.");

    private InvalidInputException Fault(string cause) => new($"{name}, record {Math.Max(1, records):N0}: {cause}");
}
