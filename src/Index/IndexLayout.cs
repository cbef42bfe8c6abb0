namespace Bwtbin.Index;

/// <summary>The wavelet tree that holds the BWT. Every answer is the same with either.</summary>
public enum IndexLayout
{
    /// <summary>Multiary, with all ranks at a row in one cache line: 4 bits for each symbol.</summary>
    Fast,

    /// <summary>Binary and Huffman-shaped: about 2.8 bits for each symbol, and slower.</summary>
    Compact,
}
