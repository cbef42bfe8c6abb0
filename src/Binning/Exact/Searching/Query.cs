using System.Text;
using System.Text.RegularExpressions;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;

namespace Bwtbin.Binning.Searching;

/// <summary>What to search for: a sequence, the records of a file, or a whole file. Files are streamed.</summary>
public sealed partial class Query
{
    private readonly Action<Action<string>, LetterVisitor, RunContext> stream;

    private Query(Action<Action<string>, LetterVisitor, RunContext> stream) => this.stream = stream;

    internal delegate void LetterVisitor(ReadOnlySpan<byte> letters);

    /// <summary>One query. A letter that is not a base matches nothing.</summary>
    public static Query Of(string name, string letters) =>
        new(
            (start, add, _) =>
            {
                start(name);
                add(Encoding.Latin1.GetBytes(letters));
            }
        );

    /// <summary>A query for each record of a FASTA or FASTQ file, named by its first word.</summary>
    public static Query EachRecordOf(string path) => OfFile(path, asOne: false);

    /// <summary>
    /// All the records of a file as one query, such as a genome in contigs. It is named after the file.
    /// </summary>
    public static Query AllOf(string path) => OfFile(path, asOne: true);

    /// <summary>Hands over each query's name, and then each of its sequences.</summary>
    internal void Stream(Action<string> start, LetterVisitor add, RunContext run) => stream(start, add, run);

    private static Query OfFile(string path, bool asOne) =>
        new(
            (start, add, run) =>
            {
                using var reader = new SequenceReader(path, LetterSet.Nucleotides, run);
                while (reader.MoveNext())
                {
                    if (!asOne || reader.Count == 1)
                    {
                        start(
                            asOne
                                ? Extensions().Replace(Path.GetFileName(path), "")
                                : Encoding.UTF8.GetString(Header.NameOf(reader.Header))
                        );
                    }

                    add(reader.Letters);
                }

                if (reader.Count == 0)
                {
                    throw SequenceReader.AllEmpty([path]);
                }
            }
        );

    [GeneratedRegex(@"(?<=.)(\.(fa|fasta|fna|fas|ffn|fq|fastq))?(\.(gz|bgz|bz2|xz|zst))?$", RegexOptions.IgnoreCase)]
    private static partial Regex Extensions();
}
