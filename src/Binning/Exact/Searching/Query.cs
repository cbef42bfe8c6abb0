using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Reads;

namespace Bwtbin.Binning.Searching;

/// <summary>What to search for: a sequence, the records of a file, or a whole file. Files are streamed.</summary>
public sealed class Query
{
    private static readonly LetterSet Letters = LetterSet.Nucleotides with
    {
        Complaint = letter =>
            char.IsAsciiLetter((char)letter) || letter == '*'
                ? "is not a nucleotide letter. If these are proteins, "
                    + "find them with 'search --bins DIR --proteins FILE'."
                : LetterSet.Nucleotides.Complaint(letter),
    };

    private readonly Action<Action<string>, LetterVisitor, RunContext> stream;

    private Query(Action<Action<string>, LetterVisitor, RunContext> stream) => this.stream = stream;

    internal delegate void LetterVisitor(ReadOnlySpan<byte> letters);

    /// <summary>
    /// One query. The gaps of an alignment, '-' and '.', are dropped. Any other letter that is no base matches nothing.
    /// </summary>
    public static Query Of(string name, string letters) =>
        new(
            (start, add, _) =>
            {
                start(name);
                add(Encoding.Latin1.GetBytes(letters));
            }
        );

    /// <summary>A query for each record of a FASTA or FASTQ file, named by its first word or else its number.</summary>
    public static Query EachRecordOf(string path) => OfFile(path, name: null);

    /// <summary>
    /// All the records of a file as one query, such as a genome in contigs. It is named after the file.
    /// </summary>
    public static Query AllOf(string path) => AllOf(path, SequenceFiles.StemOf(path));

    /// <summary>The same under another name.</summary>
    public static Query AllOf(string path, string name) => OfFile(path, name);

    /// <summary>Reads through it, and returns how many sequences it has.</summary>
    /// <exception cref="InvalidInputException">Its file is missing, empty or malformed.</exception>
    public long CountSequences(RunContext run)
    {
        long count = 0;
        stream(_ => { }, _ => count++, run);
        return count;
    }

    /// <summary>Hands over each query's name, and then each of its sequences.</summary>
    internal void Stream(Action<string> start, LetterVisitor add, RunContext run) => stream(start, add, run);

    private static Query OfFile(string path, string? name) =>
        new(
            (start, add, run) =>
            {
                using var reader = new SequenceReader(path, Letters, run);
                while (reader.MoveNext())
                {
                    if (name is null || reader.Count == 1)
                    {
                        start(name ?? reader.RecordName);
                    }

                    add(reader.Letters);
                }

                if (reader.Count == 0)
                {
                    throw SequenceReader.AllEmpty([path]);
                }
            }
        );
}
