using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Extraction;

/// <summary>
/// Deals every read out to the file of its label, in input order.
/// Mates stay together, under the first's label unless that is 0.
/// </summary>
internal sealed class ReadExtractor(ReadIndex index, ReadLabels labels, ReadFolder folder, RunContext run)
{
    // The labels, and the bins and confidences that they may come from.
    private const int BytesPerRead = 12;
    private const int LongestTag = 100;

    private readonly ReadCatalog catalog = index.Catalog;
    private readonly Dictionary<(int Label, int Sample, int Side, bool IsFastq), string> fileNames = [];
    private readonly string[] sampleTags = folder.IsBySample ? TagsOf(index.Summary.Samples) : [""];
    private byte[] buffer = [];

    public static MemoryNeed NeedFor(IndexSummary index) =>
        ReadIndex.NeedToQuery(index)
        + GatheredText.Need
        + new MemoryNeed(
            Heap: ((long)BytesPerRead * index.Reads)
                + (2 * SequenceReader.BytesFor(index.LongestRead))
                + index.LongestRead,
            Native: ReadRecovery.BytesFor(index) + (2L * index.LongestRead)
        );

    /// <summary>
    /// Copies the reads from their files, which must still hold what was indexed;
    /// with no files, writes FASTA from the index.
    /// </summary>
    public void Extract(IReadOnlyList<ReadSource> sources, bool asFasta)
    {
        if (sources.Count == 0 && !asFasta)
        {
            run.Warn(
                "the reads are written as FASTA, since the index holds no qualities. "
                    + "For FASTQ, give 'extract' the files that were indexed."
            );
        }

        using var pieces = ReadRecovery.AllPieces(index, run);
        using var headers = index.OpenHeaders();
        var (read, filled) = (0, 0);
        (byte[] Header, byte[] Letters, byte[]? Qualities) firstMate = ([], [], null);
        foreach (var record in ReadStream.Reread(sources, run))
        {
            Copy(record);
        }

        for (; read < catalog.Count; read++)
        {
            Write(
                read,
                headers.ReadLine(),
                sources.Count == 0 ? Spell(read, pieces) : throw Changed(sources[^1].Path, "it ends too soon"),
                [],
                isFastq: false
            );
        }

        folder.Finish();
        if (filled > 0)
        {
            run.Warn(
                $"{filled:N0} reads have no qualities, but their mates do. They are written with the lowest, '!'."
            );
        }

        void Copy(SequenceReader record)
        {
            if (
                read == catalog.Count
                || !record.Header.SequenceEqual(headers.ReadLine())
                || !AreSame(record.Letters, Spell(read, pieces))
            )
            {
                throw Changed(record.Name, $"record {record.Count:N0} differs");
            }

            var isFastq = record.HasQualities && !asFasta;
            if (catalog.StartsPair[read])
            {
                firstMate = ([.. record.Header], [.. record.Letters], isFastq ? [.. record.Qualities] : null);
            }
            else if (catalog.MateOf(read) == read)
            {
                Write(read, record.Header, record.Letters, record.Qualities, isFastq);
            }
            else
            {
                WritePair(record, isFastq);
            }

            read++;
        }

        // Unless all first mates have one format and all second ones the other, a pair in two formats would put the
        // files of mates out of step.
        void WritePair(SequenceReader second, bool isFastq)
        {
            var (header, letters, qualities) = firstMate;
            var isFilled = qualities is not null != isFastq && (sources.Count > 1 || second.MarksPairs);
            filled += isFilled ? 1 : 0;
            Write(
                read - 1,
                header,
                letters,
                qualities ?? NoQualities(isFilled, letters.Length),
                isFilled || qualities is not null
            );
            Write(
                read,
                second.Header,
                second.Letters,
                isFastq ? second.Qualities : NoQualities(isFilled, second.Letters.Length),
                isFilled || isFastq
            );
        }
    }

    /// <summary>Names that any file system takes. If that makes two alike, all get their numbers.</summary>
    private static string[] TagsOf(IReadOnlyList<Sample> samples)
    {
        var names = samples
            .Select(sample =>
                string.Concat(
                    sample.Name
                        .Take(LongestTag)
                        .Select(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' ? letter : '_')
                )
            )
            .ToList();
        var areDistinct =
            !names.Contains("") && names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Count;
        return [.. names.Select((name, i) => $".sample-{(areDistinct ? name : $"{i + 1}-{name}".TrimEnd('-'))}")];
    }

    private static byte[] NoQualities(bool areNeeded, int length) =>
        areNeeded ? [.. Enumerable.Repeat((byte)'!', length)] : [];

    private static InvalidInputException Changed(string name, string how) =>
        new(
            $"{name} has changed since it was indexed: {how}. "
                + "Name the files as they were given to 'index', or index them again."
        );

    private static bool AreSame(ReadOnlySpan<byte> written, ReadOnlySpan<byte> indexed) =>
        Ascii.EqualsIgnoreCase(written, indexed)
        || Encoding.ASCII.GetString(written).ToUpperInvariant().Replace('U', 'T') == Encoding.ASCII.GetString(indexed);

    private ReadOnlySpan<byte> Spell(int read, PackedPieces pieces)
    {
        buffer = buffer.Length >= catalog.Lengths[read] ? buffer : new byte[catalog.Lengths[read]];
        ReadRecovery.Spell(catalog, read, buffer.AsSpan(0, catalog.Lengths[read]), (piece, letters) =>
            pieces.Spell(piece, 0, letters)
        );
        return buffer.AsSpan(0, catalog.Lengths[read]);
    }

    private void Write(
        int read,
        ReadOnlySpan<byte> header,
        ReadOnlySpan<byte> letters,
        ReadOnlySpan<byte> qualities,
        bool isFastq
    )
    {
        var mate = catalog.MateOf(read);
        var ofFirst = labels.Groups.Labels[Math.Min(read, mate)];
        var key = (
            Label: ofFirst > 0 ? ofFirst : labels.Groups.Labels[Math.Max(read, mate)],
            Sample: folder.IsBySample ? index.Summary.SampleOf(read) : 0,
            Side: mate - read,
            isFastq
        );
        if (!folder.IsWanted(key.Label))
        {
            return;
        }

        if (!fileNames.TryGetValue(key, out var name))
        {
            var side =
                key.Side > 0 ? "_R1"
                : key.Side < 0 ? "_R2"
                : index.Summary.Pairs > 0 ? "_single"
                : "";
            name = $"{labels.NameOf(key.Label)}{sampleTags[key.Sample]}{side}.{(isFastq ? "fq" : "fa")}";
            fileNames[key] = name;
        }

        folder.Write(name, (byte)(isFastq ? '@' : '>'), header, letters, qualities);
    }
}
