using Bwtbin.Index.Kmers;

namespace Bwtbin.ProteinCluster.Sequences;

/// <summary>The amino acids, and the reduced alphabets in which similar ones count as one letter.</summary>
internal static class AminoAcidAlphabets
{
    public static Alphabet Full { get; } = new("A C D E F G H I K L M N P Q R S T V W Y");

    /// <summary>Linclust's 13 letters.</summary>
    public static Alphabet Linclust { get; } = new("AST CU DNB EQZ FY G H IV KRO LMJ P W X");

    /// <summary>Clusterize's 10 letters.</summary>
    public static Alphabet Clusterize { get; } = new("AST CU DENB FY G H ILMVJ KQRO P W");
}
