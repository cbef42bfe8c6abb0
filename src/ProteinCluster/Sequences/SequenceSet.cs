using System.Diagnostics.CodeAnalysis;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Memory;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>Every record of some FASTA or FASTQ files, as it was written. Records are numbered from 0.</summary>
public sealed class SequenceSet : IDisposable
{
    // Text that takes more of the cap than one part in so many lies on disk.
    private const int CapPerText = 8;

    private readonly DisposalScope scope = new();

    // Record i's header lies between bounds 2i and 2i + 1, and its letters run on to bound 2i + 2.
    private readonly List<long> bounds = [0];
    private Stored<byte> text;
    private Pager pager;

    internal SequenceSet(Action<RecordVisitor> load, RunContext run)
    {
        using var spool = new Spool<byte>(run.Memory.Cap / CapPerText, run.Memory.TempFolder);
        load(
            (header, letters) =>
            {
                spool.AddRange(header);
                bounds.Add(spool.Count);
                spool.AddRange(letters);
                bounds.Add(spool.Count);
                Letters += letters.Length;
                LongestRecord = Math.Max(LongestRecord, letters.Length);
            }
        );
        text = spool.Finish(scope);
        Confine(run);
    }

    internal delegate void RecordVisitor(ReadOnlySpan<byte> header, ReadOnlySpan<byte> letters);

    /// <summary>The records.</summary>
    public int Count => bounds.Count / 2;

    internal long Letters { get; private set; }

    internal int LongestRecord { get; private set; }

    /// <summary>The text, unless it lies on disk.</summary>
    internal long HeldBytes => text.IsMapped ? 0 : text.Length;

    /// <summary>Reads files, which may be compressed.</summary>
    /// <exception cref="InvalidInputException">A file is missing, empty or malformed.</exception>
    public static SequenceSet Read(IEnumerable<string> paths, RunContext run) =>
        new(
            add =>
            {
                foreach (var path in paths)
                {
                    using var reader = new SequenceReader(path, LetterSet.Any, run);
                    while (reader.MoveNext())
                    {
                        add(reader.Header, reader.Letters);
                    }

                    if (reader.Count == 0)
                    {
                        throw SequenceReader.AllEmpty([path]);
                    }
                }
            },
            run
        );

    /// <summary>Records that are not in a file.</summary>
    /// <exception cref="InvalidInputException">A letter is no residue.</exception>
    public static SequenceSet Of(IEnumerable<(string Header, string Letters)> records) =>
        new(
            add =>
            {
                using var reader = new SequenceReader(
                    "the sequences in memory",
                    new MemoryParser(records, LetterSet.Any),
                    new RunContext { Threads = 1 }
                );
                while (reader.MoveNext())
                {
                    add(reader.Header, reader.Letters);
                }
            },
            new RunContext()
        );

    /// <summary>A record's header line, without its mark.</summary>
    public ReadOnlySpan<byte> HeaderOf(int record) => Field(2 * record);

    /// <summary>A record's letters, unchanged.</summary>
    public ReadOnlySpan<byte> LettersOf(int record) => Field((2 * record) + 1);

    /// <summary>A record's ID: the first word, or the accession in one such as sp|P12345|NAME.</summary>
    public ReadOnlySpan<byte> IdOf(int record) => SequenceIds.Of(HeaderOf(record));

    /// <summary>Nucleotides if nine letters in ten are A, C, G, T, U or N, and proteins otherwise.</summary>
    public SequenceType GuessType() => TypeDetector.TypeOf(this);

    /// <summary>Releases the memory.</summary>
    public void Dispose()
    {
        bounds.Clear();
        scope.Dispose();
    }

    /// <summary>Moves the text out of memory, which ends every span of it.</summary>
    internal void MoveToDisk(RunContext run)
    {
        using var replaced = scope.Transfer();
        var file = scope.Add(new TempFile(run.Memory.TempFolder));
        file.Append(text.Items);
        text = file.Map<byte>();
        Confine(run);
    }

    /// <summary>Text on disk takes no more than a run's work area from now on.</summary>
    [MemberNotNull(nameof(pager))]
    internal void Confine(RunContext run) => pager = new Pager(text, run.Memory.Work, run.Threads);

    /// <summary>Frees the work area, until the text is next read.</summary>
    internal void Evict() => text.Evict();

    private ReadOnlySpan<byte> Field(int field) => pager.Read(bounds[field], bounds[field + 1] - bounds[field]);
}
