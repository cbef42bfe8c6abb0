using System.Text;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>Every record of some FASTA or FASTQ files, as it was written. Records are numbered from 0.</summary>
public sealed class SequenceSet : IDisposable
{
    // Even a protein as dull as collagen has far fewer of these letters, and a poor read has far more.
    private const double NucleotideShare = 0.9;

    private static readonly string[] Databases = ["sp|", "tr|", "gb|", "ref|", "pdb|", "lcl|"];

    private readonly NativeList<byte> text = new();

    // Record i's header lies between bounds 2i and 2i + 1, and its letters run on to bound 2i + 2.
    private readonly List<long> bounds = [0];

    internal SequenceSet()
    {
    }

    /// <summary>The records.</summary>
    public int Count => bounds.Count / 2;

    /// <summary>Reads files, which may be compressed.</summary>
    /// <exception cref="InvalidInputException">A file is missing, empty or malformed.</exception>
    public static SequenceSet Read(IEnumerable<string> paths, RunContext run)
    {
        using var owner = new Ownership();
        var set = owner.Add(new SequenceSet());
        foreach (var path in paths)
        {
            using var reader = new SequenceReader(path, LetterSet.Any, run);
            while (reader.MoveNext())
            {
                set.Add(reader.Header, reader.Letters);
            }
        }

        owner.Transfer();
        return set;
    }

    /// <summary>A record's header line, without its mark.</summary>
    public ReadOnlySpan<byte> HeaderOf(int record) => Field(2 * record);

    /// <summary>A record's letters, unchanged.</summary>
    public ReadOnlySpan<byte> LettersOf(int record) => Field((2 * record) + 1);

    /// <summary>A record's ID as MMseqs2 reads it: the first word, or the accession in one such as sp|P12345|NAME.</summary>
    public ReadOnlySpan<byte> IdOf(int record)
    {
        var word = Header.NameOf(HeaderOf(record).TrimStart(" \t"u8));
        var prefix = word.IndexOf((byte)'|') + 1;
        if (prefix == 0 || !Databases.Contains(Encoding.ASCII.GetString(word[..prefix])))
        {
            return word;
        }

        var accession = word[prefix..] is var rest && rest.IndexOf((byte)'|') is var end and >= 0 ? rest[..end] : rest;
        return accession.IsEmpty ? word : accession;
    }

    /// <summary>Nucleotides if nine letters in ten are A, C, G, T, U or N, and proteins otherwise.</summary>
    public SequenceType GuessType()
    {
        var counts = new long[byte.MaxValue + 1];
        for (var record = 0; record < Count; record++)
        {
            foreach (var letter in LettersOf(record))
            {
                counts[letter]++;
            }
        }

        var letters = counts.Where((_, letter) => char.IsAsciiLetter((char)letter)).Sum();
        return "ACGTUNacgtun".Sum(letter => counts[letter]) >= NucleotideShare * letters ? SequenceType.Nucleotide : SequenceType.Protein;
    }

    /// <summary>Releases the memory.</summary>
    public void Dispose() => text.Dispose();

    internal void Add(ReadOnlySpan<byte> header, ReadOnlySpan<byte> letters)
    {
        text.AddRange(header);
        bounds.Add(text.Count);
        text.AddRange(letters);
        bounds.Add(text.Count);
    }

    private ReadOnlySpan<byte> Field(int field) => text.Items.Slice(bounds[field], bounds[field + 1] - bounds[field]).Span;
}
