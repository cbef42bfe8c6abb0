using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Profiling;

/// <summary>
/// Makes the BAM records of a sample's reads. Each read lies where it fits best, on a genome's own contigs.
/// </summary>
internal sealed class SampleAlignments(GenomeSet genomes, int[] references)
{
    private const int LongestInsert = 1500;
    private const int SpacingOfAnchors = 3;
    private const byte Sure = 60;

    private readonly GenomeMapper mapper = new(genomes.Contigs);
    private readonly ChainAligner longReads = new(SpacingOfAnchors);

    /// <summary>The records of a batch, each after its size. All are in the read group 0.</summary>
    public byte[] Of(ReadBatch batch)
    {
        using var writer = new BinaryWriter(new MemoryStream());
        for (var read = 0; read < batch.Count; read++)
        {
            var line = LineOf(batch, read);
            if (batch.IsFirstMate(read))
            {
                var name = MateNames.StemOf(batch.NameOf(read).ToArray());
                var mate = LineOf(batch, ++read);
                Add(line.WithMate(mate, isFirst: true, LongestInsert), name);
                Add(mate.WithMate(line, isFirst: false, LongestInsert), name);
            }
            else
            {
                Add(line, batch.NameOf(read));
            }
        }

        return ((MemoryStream)writer.BaseStream).ToArray();

        void Add(BamLine line, ReadOnlySpan<byte> name)
        {
            var start = writer.BaseStream.Position;
            writer.Write(0);
            line.Write(writer, name, readGroup: 0);
            writer.BaseStream.Position = start;
            writer.Write((int)(writer.BaseStream.Length - start - sizeof(int)));
            writer.Seek(0, SeekOrigin.End);
        }
    }

    private BamLine LineOf(ReadBatch batch, int read)
    {
        var (letters, parts) = (batch.LettersOf(read).ToArray(), batch.PartsOf(read));
        var found = new List<(ReadHit Hit, Range Bases, bool IsSure)>();
        for (var part = 0; part < parts; part++)
        {
            mapper.Map(letters.AsSpan(batch.PartOf(read, part)), MappedSample.TicketOf(batch.First + read, part));
            var own = mapper.Hits.FindAll(hit => references[hit.Contig] >= 0);
            found.AddRange(
                own.Take(1).Select(hit => (hit, batch.PartOf(read, part), own.Count == 1 || own[1].Cost > hit.Cost))
            );
        }

        var phred = Array.ConvertAll(batch.QualitiesOf(read).ToArray(), letter => (byte)(letter - '!'));
        var unmapped = new BamLine(letters, phred) { Bits = BamBits.Unmapped };
        if (
            found.GroupBy(own => (own.Hit.Contig, own.Hit.IsReverse)).MaxBy(own => own.Count())?.ToList()
            is not { } best
        )
        {
            return unmapped;
        }

        var (hit, bases, isSure) = best[best.Count / 2];
        var line = hit.IsReverse
            ? new BamLine(Dna.ReverseComplement(letters), [.. phred.AsEnumerable().Reverse()])
            : new(letters, phred);
        line = line with { Bits = hit.IsReverse ? BamBits.Reverse : 0, MappingQuality = isSure ? Sure : (byte)0 };
        if (parts == 1)
        {
            return Placed(
                line,
                hit.Contig,
                new AlignedRead(letters, [hit.Block], [.. mapper.Edits[hit.Edits]]),
                offset: 0
            );
        }

        var start =
            hit.Block.OnContig.Start
            - hit.Block.OnRead.Start
            - (hit.IsReverse ? letters.Length - bases.End.Value : bases.Start.Value);
        var near = new Interval(start, start + letters.Length)
            .Widened(ReadKind.Long.Shift)
            .Within(new Interval(0, genomes.Contigs.LengthOf(hit.Contig)));
        longReads.Restart(genomes.Contigs.Spell(hit.Contig, near));
        return longReads.Align(line.Letters, start - near.Start) is { } aligned
            ? Placed(line, hit.Contig, aligned, near.Start)
            : unmapped;
    }

    private BamLine Placed(BamLine line, int contig, AlignedRead aligned, int offset) =>
        ReadPlaces.Aligned(line, aligned, references[contig], offset);
}
