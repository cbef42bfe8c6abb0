using System.Numerics;
using Bwtbin.Index;
using Bwtbin.Index.Bits;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Kmers;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;

namespace Bwtbin.ProteinCluster.Clusterize;

/// <summary>
/// Each sequence's k-mers hashed into a few hundred bytes.
/// Comparing two costs a hundredth of finding their anchors, so it says which are worth that.
/// </summary>
internal sealed class Sketches
{
    private const int BitsPerResidue = 8;
    private const int MaxQGrams = 256;

    private readonly Region<ulong> words;
    private readonly int[] ones;
    private readonly int size;

    public Sketches(Level level, KmerCoder coder, DisposalScope scope, RunContext run)
    {
        var database = level.Database;
        size = (int)Math.Clamp(BitsPerResidue * database.TotalLength / database.Count / Word.Size, 1, MaxQGrams);
        words = scope.Allocate<ulong>((long)database.Count * size);
        ones = new int[database.Count];
        run.ForRanges(level.Sequences.Length, RunContext.ItemsPerTask, (first, end) =>
        {
            var buffer = Array.Empty<Kmer>();
            foreach (var sequence in level.Sequences.AsSpan((int)first..(int)end))
            {
                var own = Of(sequence);
                foreach (var kmer in coder.Code(database[sequence], ref buffer))
                {
                    var bit = (int)Math.BigMul(SplitMix.Mix(kmer.Code), (ulong)size * Word.Size, out _);
                    own[bit >> Word.Shift] |= 1UL << bit;
                }

                ones[sequence] = Shared(sequence, sequence);
            }
        });
    }

    public void Prefetch(int sequence)
    {
        for (var word = 0; word < size; word += Pages.CacheLine / sizeof(ulong))
        {
            words.Prefetch(((long)sequence * size) + word);
        }
    }

    /// <summary>About the fraction of a query's k-mers that a target has, beyond what chance gives.</summary>
    public float Containment(int query, int target)
    {
        var filled = (float)ones[target] / ((size * Word.Size) + 1);
        return (((float)Shared(query, target) / Math.Max(1, ones[query])) - filled) / (1 - filled);
    }

    private Span<ulong> Of(int sequence) => words.Slice((long)sequence * size, size).Span;

    private int Shared(int first, int second)
    {
        var one = Of(first);
        var other = Of(second)[..one.Length];
        var count = 0;
        for (var word = 0; word < one.Length; word++)
        {
            count += BitOperations.PopCount(one[word] & other[word]);
        }

        return count;
    }
}
