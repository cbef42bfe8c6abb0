namespace Bwtbin.Index.Sequences;

/// <summary>Parses FASTA or FASTQ, wrapped or not, as the first record decides. Qualities are counted and dropped.</summary>
internal sealed class SequenceParser(string path) : IDisposable
{
    private const byte FastaMark = (byte)'>';
    private const byte FastqMark = (byte)'@';
    private const byte QualityMark = (byte)'+';

    private readonly LineReader lines = InputFile.OpenLines(path);
    private byte mark;
    private long record;

    /// <summary>The next records, or null after the last.</summary>
    public RecordBatch? ReadBatch()
    {
        var batch = new RecordBatch();
        try
        {
            while (!batch.IsFull && ReadHeader(batch))
            {
                var length = ReadLetters(batch);
                if (mark == FastqMark)
                {
                    SkipQualities(length);
                }
            }
        }
        catch (InvalidDataException error)
        {
            throw new InvalidInputException($"{path}, near record {Math.Max(1, record):N0}: the gzip data is cut short or damaged. Copy or download the file again.", error);
        }

        if (batch.Count > 0)
        {
            return batch;
        }

        batch.Dispose();
        return record > 0 ? null : throw new InvalidInputException($"{path} is empty. Give a FASTA or FASTQ file with at least one read.");
    }

    public void Dispose() => lines.Dispose();

    private bool ReadHeader(RecordBatch batch)
    {
        ReadOnlySpan<byte> line;
        do
        {
            if (!lines.TryRead(out line))
            {
                return false;
            }
        }
        while (line.IsEmpty);

        if (++record == 1)
        {
            mark = line[0] is FastaMark or FastqMark ? line[0] : throw Fault("this is not FASTA or FASTQ, whose records start with '>' or '@'.");
        }

        if (line[0] != mark)
        {
            throw Fault($"a record must start with '{(char)mark}', but this line starts with {Describe(line[0])}.");
        }

        if (line.Length > Limits.HeaderLength)
        {
            throw Fault($"the header is longer than the limit of {Limits.HeaderLength:N0} bytes.");
        }

        batch.Append(line[1..]);
        batch.EndField();
        return true;
    }

    private int ReadLetters(RecordBatch batch)
    {
        var stop = mark == FastaMark ? FastaMark : QualityMark;
        var length = 0;
        while (lines.Peek() != stop && lines.TryRead(out var line))
        {
            if (line.IndexOfAnyExcept(Dna.Letters) is var stray and >= 0)
            {
                throw Fault(stray == 0 && line[0] == mark
                    ? "the next record starts before this one's '+' line."
                    : $"{Describe(line[stray])} is not a nucleotide letter. Reads must be DNA or RNA.");
            }

            length += line.Length;
            if (length > Limits.SequenceLength)
            {
                throw Fault($"the sequence is longer than the limit of {Limits.SequenceLength:N0} letters. Cut it into parts.");
            }

            batch.Append(line);
        }

        batch.EndField();
        return length;
    }

    // A quality line may start with '@' or '+', so only the count says where the qualities end.
    private void SkipQualities(int length)
    {
        const string CutShort = "the file ends inside this record. Copy or download it again.";
        if (!lines.TryRead(out _))
        {
            throw Fault(CutShort);
        }

        for (var count = 0; count < length;)
        {
            if (!lines.TryRead(out var line))
            {
                throw Fault(CutShort);
            }

            if (count + line.Length > length)
            {
                throw Fault($"the sequence has {length:N0} letters but {(count > 0 ? count : line.Length):N0} qualities.");
            }

            count += line.Length;
        }
    }

    private InvalidInputException Fault(string cause) => new($"{path}, record {record:N0} (line {lines.LineNumber:N0}): {cause}");

    private static string Describe(byte value) => value is >= (byte)' ' and <= (byte)'~' ? $"'{(char)value}'" : $"the byte 0x{value:X2}";
}
