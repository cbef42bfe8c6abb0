using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Genes;

/// <summary>A contig or a scaffold.</summary>
/// <param name="Name">The first word of its header.</param>
/// <param name="Letters">In capitals, with N for every unknown base.</param>
/// <param name="IsCircular">Whether its last base is followed by its first.</param>
public readonly record struct NamedSequence(string Name, ReadOnlyMemory<byte> Letters, bool IsCircular);

/// <summary>A stretch of a sequence that has no gap.</summary>
/// <param name="Sequence">The sequence's number.</param>
/// <param name="Start">Where in that it starts.</param>
/// <param name="Letters">Its bases.</param>
internal readonly record struct GaplessPiece(int Sequence, int Start, ReadOnlyMemory<byte> Letters);

/// <summary>The sequences of one genome, or of a mixture of many.</summary>
public sealed class Genome(IReadOnlyList<NamedSequence> sequences)
{
    // So many unknown bases in a row are a gap between two contigs of a scaffold.
    private static readonly byte[] Gap = [.. Enumerable.Repeat(Dna.Unknown, 10)];

    /// <summary>In the order of their file.</summary>
    public IReadOnlyList<NamedSequence> Sequences => sequences;

    /// <summary>Whether its sequences are of many genomes, so that nothing can be learnt from them together.</summary>
    public bool IsMixture { get; init; }

    /// <summary>Their letters.</summary>
    public long Length => Sequences.Sum(sequence => (long)sequence.Letters.Length);

    /// <summary>Half of those lie in sequences of this length or more.</summary>
    public int N50 => N50Of(Sequences.Select(sequence => sequence.Letters.Length));

    private static LetterSet Letters { get; } =
        LetterSet.Nucleotides with
        {
            Complaint = _ => "is not a nucleotide letter. Give the genome's contigs, and not its proteins.",
        };

    /// <summary>Reads a FASTA file, which may be compressed.</summary>
    /// <exception cref="InvalidInputException">The file is empty, or holds something other than DNA.</exception>
    public static Genome Read(string path, RunContext run) => Read(path, keepsLetters: false, run);

    /// <summary>Makes sure that each sequence has a name of its own, by which results can speak of it.</summary>
    /// <exception cref="InvalidInputException">One has none. The message names a file.</exception>
    public void RequireDistinctNames(string path)
    {
        if (
            Sequences.CountBy(own => own.Name).FirstOrDefault(name => name.Value > 1 || name.Key.Length == 0).Key is
            { } name
        )
        {
            throw new InvalidInputException(
                $"{path} has {(name.Length > 0 ? $"several contigs named '{name}'" : "a contig without a name")}. "
                    + "Give each a name of its own, with no space in it."
            );
        }
    }

    /// <summary>
    /// The same as <see cref="Read(string, RunContext)"/>, maybe with the letters as the file has them.
    /// </summary>
    internal static Genome Read(string path, bool keepsLetters, RunContext run)
    {
        var sequences = new List<NamedSequence>();
        using var reader = new SequenceReader(path, Letters, run);
        while (reader.MoveNext())
        {
            var (header, letters) = (Encoding.UTF8.GetString(reader.Header), reader.Letters.ToArray());
            Dna.Capitalize(keepsLetters ? [] : letters);

            var isCircular = header.Contains("circular=true", StringComparison.Ordinal);
            sequences.Add(new NamedSequence(header.Split(' ', '\t')[0], letters, isCircular));
        }

        return sequences.Exists(own => own.Letters.Length > 0) ? new(sequences) : throw SequenceReader.AllEmpty([path]);
    }

    internal static int N50Of(IEnumerable<int> lengths)
    {
        var falling = lengths.OrderDescending().ToList();
        var rest = falling.Sum(length => (long)length);
        return falling.Find(length => (rest -= 2L * length) <= 0);
    }

    /// <summary>A gene that a gap splits is then two parts of one gene, as it is over two contigs.</summary>
    internal IEnumerable<GaplessPiece> Pieces()
    {
        foreach (var (number, (_, letters, _)) in Sequences.Index())
        {
            for (var start = 0; letters.Span[start..].IndexOfAnyExcept(Dna.Unknown) is >= 0 and var skipped;)
            {
                var rest = letters[(start + skipped)..];
                var piece = rest.Span.IndexOf(Gap) is >= 0 and var gap ? rest[..gap] : rest;
                yield return new GaplessPiece(number, start + skipped, piece);
                start += skipped + piece.Length;
            }
        }
    }
}
