using System.Text;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Sequences;
using FsCheck.Fluent;

namespace Bwtbin.Tests.Binning;

public sealed class KmerSetTests
{
    [Fact]
    public void EveryPlaceOfAKmerIsFoundInTurn() =>
        Property.Holds(Gen.Choose(0, int.MaxValue).Zip(Gen.Choose(KmerSet.PrefixBases, 23)), sample =>
        {
            var (random, k) = (new Random(sample.Item1), sample.Item2);
            var read = new Families(sample.Item1, isNucleotide: true).Random(k + random.Next(100));
            using var pieces = new PackedPieces();
            pieces.Add(Encoding.ASCII.GetBytes(read));
            var starts = Enumerable.Range(0, read.Length - k + 1).ToList();
            var wanted = starts.Where(_ => random.Next(8) == 0).Select(KmerAt).ToList();
            var set = new KmerSet(wanted, k);
            var found = new List<int>();
            for (var hit = set.Next(pieces, 0, 0); hit.Number >= 0; hit = set.Next(pieces, 0, hit.Offset + 1))
            {
                found.Add(hit.Offset);
            }

            Assert.Equal(starts.Where(start => wanted.Contains(KmerAt(start))), found);

            ulong KmerAt(int start) => pieces.Window(pieces.Starts[0] + start) & Dna.KmerMask(k);
        });
}
