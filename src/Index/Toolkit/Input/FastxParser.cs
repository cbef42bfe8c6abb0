namespace Bwtbin.Index.Input;

/// <summary>
/// Parses FASTA or FASTQ, wrapped or not, as the first record decides.
/// Qualities may have any encoding, and are kept only if asked for.
/// </summary>
internal sealed class FastxParser(LineReader lines, LetterSet allowed, bool keepsQualities) : IRecordParser
{
    private const byte FastaMark = (byte)'>';
    private const byte FastqMark = (byte)'@';
    private const byte QualityMark = (byte)'+';
    private const string CutShort = "the file ends inside this record. Copy or download it again.";

    private const string Glued =
        "a line break is missing before a header, as when 'cat' joins a file that lacks its last one. Add it.";

    // A line of SAM has at least so many fields.
    private const int SamFields = 11;

    private byte mark;
    private long record;

    public bool HasQualities => mark == FastqMark;

    public bool MarksPairs => false;

    public IEnumerable<string> Warnings => [];

    public void Fill(RecordBatch batch)
    {
        try
        {
            while (!batch.IsFull && ReadHeader(batch))
            {
                var length = ReadLetters(batch);
                if (HasQualities)
                {
                    ReadQualities(batch, length);
                }

                batch.EndField();
            }
        }
        catch (InvalidDataException error)
        {
            throw new InvalidInputException(
                $"{lines.Name}, near record {Math.Max(1, record):N0}: {error.Message}",
                error
            );
        }
    }

    public void Dispose() => lines.Dispose();

    private static bool IsComment(ReadOnlySpan<byte> line) => line is [(byte)'#' or (byte)';', ..];

    /// <summary>
    /// A line of its header, or an alignment. A header of FASTQ may hold tabs and tags too, after a name.
    /// </summary>
    private static bool IsSam(ReadOnlySpan<byte> line) =>
        line is [FastaMark or FastqMark, ..]
            ? line.StartsWith("@SQ\t"u8)
                || line.StartsWith("@RG\t"u8)
                || line.StartsWith("@PG\t"u8)
                || line.StartsWith("@CO\t"u8)
            : line.Count((byte)'\t') + 1 >= SamFields
                && line[(line.IndexOf((byte)'\t') + 1)..] is [>= (byte)'0' and <= (byte)'9', ..];

    private static string Describe(byte value) =>
        value is >= (byte)' ' and <= (byte)'~' ? $"'{(char)value}'" : $"the byte 0x{value:X2}";

    private bool ReadHeader(RecordBatch batch)
    {
        ReadOnlySpan<byte> line;
        do
        {
            if (!lines.TryRead(out line))
            {
                return false;
            }
        } while (!lines.IsPartial && (line.IsEmpty || (record == 0 && IsComment(line))));

        if (++record == 1)
        {
            if (IsSam(line))
            {
                throw Fault("this is a SAM file. Convert it with 'samtools view -b' or 'samtools fastq' first.");
            }

            mark = line is [FastaMark or FastqMark, ..]
                ? line[0]
                : throw Fault("this is not FASTA or FASTQ, whose records start with '>' or '@'.");
        }

        if (lines.IsPartial)
        {
            throw Fault(
                $"the header is longer than the limit of {Limits.HeaderLength:N0} bytes. "
                    + "Check that this is a text file with line ends."
            );
        }

        if (line[0] != mark)
        {
            throw Fault($"a record must start with '{(char)mark}', but this line starts with {Describe(line[0])}.");
        }

        batch.Append(line[1..]);
        batch.EndField();
        return true;
    }

    private int ReadLetters(RecordBatch batch)
    {
        var stop = HasQualities ? QualityMark : FastaMark;
        var length = 0;
        while ((lines.Peek() != stop || lines.IsPartial) && lines.TryRead(out var line))
        {
            // FASTA has a tradition of comments, and of letters in spaced blocks.
            for (line = !HasQualities && IsComment(line) ? [] : line; !line.IsEmpty;)
            {
                var stray = line.IndexOfAnyExcept(allowed.Letters);
                var run = stray >= 0 ? stray : line.Length;
                if (run < line.Length && (HasQualities || line[run] is not ((byte)' ' or (byte)'\t')))
                {
                    throw Fault(
                        run == 0 && line[0] == FastqMark && HasQualities
                            ? "the next record starts before this one's '+' line."
                        : line[run] == FastaMark && !HasQualities ? Glued
                        : $"{Describe(line[run])} {allowed.Complaint(line[run])}"
                    );
                }

                if ((length += run) > Limits.SequenceLength)
                {
                    throw Fault(
                        $"the sequence is longer than the limit of {Limits.SequenceLength:N0} letters. "
                            + "Cut it into parts."
                    );
                }

                batch.Append(line[..run]);
                line = line[Math.Min(line.Length, run + 1)..];
            }
        }

        batch.EndField();
        return length;
    }

    // A quality line may start with '@' or '+', so only the count says where the qualities end.
    private void ReadQualities(RecordBatch batch, int length)
    {
        var title = lines.TryRead(out var line) ? line[1..] : throw Fault(CutShort);
        if (
            !title.IsEmpty
            && !title.SequenceEqual(batch.FieldBack(2))
            && !title.SequenceEqual(Input.Header.NameOf(batch.FieldBack(2)))
        )
        {
            throw Fault(
                lines.Peek() < 0
                    ? CutShort
                    : "the title after '+' differs from the one after '@'. Records may have been mixed up."
            );
        }

        for (var count = 0; count < length; count += line.Length)
        {
            if (!lines.TryRead(out line))
            {
                throw Fault(CutShort);
            }

            if (count + line.Length > length)
            {
                var qualities = line[0] == FastqMark && count > 0 ? count : count + line.Length;
                var isGlued = qualities > length + 1 && line[length - count] == FastqMark;
                throw Fault(
                    $"the sequence has {length:N0} letters but {qualities:N0} qualities."
                        + (isGlued ? $" Perhaps {Glued}" : "")
                );
            }

            var stray = line.IndexOfAnyExceptInRange((byte)'!', (byte)'~');
            if (stray >= 0)
            {
                throw Fault(
                    line[0] == FastqMark && count > 0
                        ? $"the sequence has {length:N0} letters but {count:N0} qualities."
                        : $"{Describe(line[stray])} is not a quality in any encoding."
                );
            }

            batch.Append(keepsQualities ? line : []);
        }
    }

    private InvalidInputException Fault(string cause) =>
        new($"{lines.Name}, record {record:N0} (line {lines.LineNumber:N0}): {cause}");
}
