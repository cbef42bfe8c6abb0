using System.Text;
using Bwtbin.Index.Input;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>Cuts a record's ID out of its header. One that would come out empty is the whole first word.</summary>
public static class SequenceIds
{
    // A database's tag, and the field between bars that holds the accession.
    private static readonly (byte[] Tag, int Field)[] Common = Tags(1, "sp", "tr", "gb", "ref", "pdb", "lcl");
    private static readonly (byte[] Tag, int Field)[] OfMmseqs =
    [
        .. Common,
        .. Tags(1, "bbs", "cl"),
        .. Tags(2, "gnl", "pir|", "prf|", "pat"),
        .. Tags(3, "gi"),
    ];

    internal static ReadOnlySpan<byte> FirstWord(ReadOnlySpan<byte> header) => Header.NameOf(header.TrimStart(" \t"u8));

    /// <summary>The first word, or the accession in one such as sp|P12345|NAME.</summary>
    public static ReadOnlySpan<byte> Of(ReadOnlySpan<byte> header) => Accession(FirstWord(header), Common);

    /// <summary>The same with every tag that MMseqs2 knows, and without the prefix that it drops.</summary>
    public static ReadOnlySpan<byte> AsMmseqs(ReadOnlySpan<byte> header)
    {
        var word = FirstWord(header);
        var id = word.StartsWith("consensus_"u8) ? word["consensus_"u8.Length..] : word;
        id = Accession(id, OfMmseqs);
        return id.IsEmpty ? word : id;
    }

    private static (byte[], int)[] Tags(int field, params string[] names) =>
        Array.ConvertAll(names, name => (Encoding.ASCII.GetBytes($"{name}|"), field));

    private static ReadOnlySpan<byte> Accession(ReadOnlySpan<byte> word, (byte[] Tag, int Field)[] databases)
    {
        foreach (var (tag, field) in word.Contains((byte)'|') ? databases : [])
        {
            if (word.StartsWith(tag) && !Field(word, field).IsEmpty)
            {
                return Field(word, field);
            }
        }

        return word;
    }

    private static ReadOnlySpan<byte> Field(ReadOnlySpan<byte> word, int number)
    {
        foreach (var field in word.Split((byte)'|'))
        {
            if (number-- == 0)
            {
                return word[field];
            }
        }

        return [];
    }
}
