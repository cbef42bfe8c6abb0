using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Kmers;

/// <summary>Numbers the short k-mers so that each shares its number with its reverse complement.</summary>
internal sealed class CanonicalKmers
{
    private readonly int[] numbers;
    private readonly List<ulong> kmers = [];

    public CanonicalKmers(int length)
    {
        Length = length;
        numbers = new int[1 << (length * Dna.CodeBits)];
        for (var kmer = 0; kmer < numbers.Length; kmer++)
        {
            var other = (int)Dna.ReverseComplement((ulong)kmer, length);
            numbers[kmer] = other < kmer ? numbers[other] : kmers.Count;
            if (other >= kmer)
            {
                kmers.Add((ulong)kmer);
            }
        }
    }

    public int Length { get; }

    public int Count => kmers.Count;

    /// <summary>One of the two k-mers that have a number, packed.</summary>
    public ulong KmerOf(int number) => kmers[number];

    /// <summary>The number of the k-mer that starts some packed codes.</summary>
    public int NumberOf(ulong codes) => numbers[(int)codes & (numbers.Length - 1)];
}
