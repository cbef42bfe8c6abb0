using Bwtbin.Binning.Results;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Contigs;

/// <summary>
/// The edges of the assembly graph: finished contigs whose ends overlap exactly, in one bin or in two. They were not
/// joined since the evidence leaves the way open, or since the bins differ.
/// </summary>
internal static class ContigLinks
{
    // Within one metagenome, hardly any two ends share so many bases by chance.
    private const int MinOverlap = 24;
    private const int MaxOverlap = ContigFinisher.MinLength - 1;

    /// <summary>Each link once. A circle is linked to itself and to nothing else.</summary>
    public static List<ContigLink> Of(List<Contig> contigs, RunContext run)
    {
        // Strand 2i is contig i, and strand 2i + 1 its reverse complement.
        var byStart = Enumerable
            .Range(0, 2 * contigs.Count)
            .Where(strand => !contigs[strand / 2].IsCircular)
            .ToLookup(strand => Kmers(Head(strand, MinOverlap)).Single());
        var links = new ContigLink[2 * contigs.Count][];
        run.ForEach(links.Length, strand => links[strand] = [.. LinksFrom(strand)]);
        return [.. links.SelectMany(own => own)];

        byte[] Head(int strand, int length) =>
            strand % 2 == 0
                ? contigs[strand / 2].Letters[..length].ToArray()
                : Dna.ReverseComplement(contigs[strand / 2].Letters[^length..]);

        ContigLink Link(int from, int to, int overlap) =>
            new(contigs[from / 2], from % 2 == 1, contigs[to / 2], to % 2 == 1, overlap);

        IEnumerable<ContigLink> LinksFrom(int from)
        {
            if (contigs[from / 2].IsCircular)
            {
                return from % 2 == 0 ? [Link(from, from, overlap: 0)] : [];
            }

            var tail = Dna.ReverseComplement(Head(from ^ 1, MaxOverlap));
            return Kmers(tail)
                .Index()
                .Where(kmer => byStart.Contains(kmer.Item))
                .SelectMany(kmer => byStart[kmer.Item].Select(to => (To: to, Overlap: tail.Length - kmer.Index)))
                .Where(next => from <= (next.To ^ 1) && tail.AsSpan().EndsWith(Head(next.To, next.Overlap)))
                .DistinctBy(next => next.To)
                .Select(next => Link(from, next.To, next.Overlap));
        }
    }

    private static IEnumerable<ulong> Kmers(byte[] letters)
    {
        var kmer = 0UL;
        for (var i = 0; i < letters.Length; i++)
        {
            kmer = ((kmer << Dna.CodeBits) | (uint)Dna.CodeOf(letters[i])) & Dna.KmerMask(MinOverlap);
            if (i + 1 >= MinOverlap)
            {
                yield return kmer;
            }
        }
    }
}
