using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Reads;

/// <summary>
/// A FASTA, FASTQ or BAM file of reads, or two files of mates; plain or compressed. The path "-" is standard input.
/// A BAM file says itself which of its reads are mates.
/// </summary>
public sealed record ReadSource
{
    private ReadSource(string path, string? matePath, bool isPaired) =>
        (Path, MatePath, IsPaired) = (path, matePath, isPaired);

    /// <summary>The file of the reads, or of the first mates.</summary>
    public string Path { get; }

    /// <summary>The file of the second mates, if they have their own.</summary>
    public string? MatePath { get; }

    /// <summary>Whether the reads come in pairs.</summary>
    public bool IsPaired { get; }

    /// <summary>
    /// The sample that the reads belong to. Sources of one name are one sample. If it is empty, and the read groups of
    /// BAM files name several samples, the reads are in those.
    /// </summary>
    public string Sample { get; init; } = "";

    /// <summary>The part of a study that the sample is binned with, such as a subject or a site; or empty.</summary>
    public string Group { get; init; } = "";

    /// <summary>Whether mates must have matching names. Otherwise they are paired by their order alone.</summary>
    public bool ChecksNames { get; init; } = true;

    /// <summary>Its files: none for reads from memory.</summary>
    public IEnumerable<string> Files => Records is not null ? [] : MatePath is null ? [Path] : [Path, MatePath];

    /// <summary>Whether it can be read twice, as a pipe cannot.</summary>
    public bool CanReread => !Files.Any(path => path == InputFile.StandardInput || FilePaths.IsDevice(path));

    internal IEnumerable<(string Header, string Letters)>? Records { get; private init; }

    /// <summary>
    /// Reads that are not in a file. If they are paired, mates alternate. They may be enumerated twice.
    /// </summary>
    public static ReadSource InMemory(IEnumerable<(string Header, string Letters)> reads, bool isPaired = false) =>
        new("the reads in memory", null, isPaired) { Records = reads, ChecksNames = false };

    /// <summary>Reads without mates.</summary>
    public static ReadSource Unpaired(string path) => new(path, null, isPaired: false);

    /// <summary>Mates in two files, in the same order.</summary>
    public static ReadSource Paired(string first, string second) => new(first, second, isPaired: true);

    /// <summary>Mates that alternate in one file. A read with no mate beside it is unpaired.</summary>
    public static ReadSource Interleaved(string path) => new(path, null, isPaired: true);

    internal SequenceReader? OpenSecond(RunContext run) =>
        MatePath is null ? null : new SequenceReader(MatePath, LetterSet.Nucleotides, run, keepsQualities: true);

    internal SequenceReader OpenFirst(RunContext run) =>
        Records is null
            ? new SequenceReader(Path, LetterSet.Nucleotides, run, keepsQualities: true)
            : new SequenceReader(Path, new MemoryParser(Records, LetterSet.Nucleotides), run);
}
