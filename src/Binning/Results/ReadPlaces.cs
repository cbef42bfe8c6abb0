using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Results;

/// <summary>Each read's place in the contigs of a result, and from that its alignment as a BAM record.</summary>
internal sealed class ReadPlaces
{
    // Mapping qualities: of a read that surely lies here, of one that may be of another strain or fits only in part,
    // and of one that may as well be of another copy of a repeat.
    private const byte Sure = 60;
    private const byte Doubtful = 20;
    private const byte Ambiguous = 0;

    private readonly BinningResult result;
    private readonly ReadLetters all;

    // By read, its contig's number from 1, or 0.
    private readonly Region<(int Contig, PlacedRead Read)> places;

    public ReadPlaces(ReadIndex index, BinningResult result, DisposalScope scope, RunContext run)
    {
        this.result = result;
        var pieces = scope.Add(ReadRecovery.AllPieces(index, run));
        index.Tree.Evict();
        all = new ReadLetters(new ReadKinds(index), pieces, index.Catalog.Lengths, [], scope)
        {
            Qualities = Qualities.Of(index, pieces, scope),
        };
        places = scope.Allocate<(int, PlacedRead)>(index.Summary.Reads);
        foreach (var (number, contig) in result.Contigs.Index())
        {
            foreach (var read in contig.Reads)
            {
                ref var place = ref places[read.Read];
                place =
                    place.Contig == 0 || RankOf(read).CompareTo(RankOf(place.Read)) < 0 ? (number + 1, read) : place;
            }
        }

        static (bool, ReadFit) RankOf(PlacedRead read) => (read.IsBorrowed, read.Fit);
    }

    public ReadMapper NewMapper() => new(all, result.AnchorSpacing);

    /// <summary>
    /// A read's record, as if it had no mate. One that runs over the origin of a circle is clipped there.
    /// </summary>
    public BamLine LineOf(int number, ReadMapper mapper)
    {
        var (contig, read) = places[number];
        var aligned = default(AlignedRead);
        var range = default(Interval);
        if (contig > 0)
        {
            var (letters, shift) = (
                result.Contigs[contig - 1].Bases,
                ReadKind.Of(all.IsLong(number) ? ReadKind.LongRead : 0).Shift
            );
            read = all.IsLong(number) ? read : read.At(read.Pose.Of(new Interval(0, all.LengthOf(number))));
            read =
                result.Contigs[contig - 1].IsCircular && read.Span.Middle >= letters.Length
                    ? read.Shifted(-letters.Length)
                    : read;
            range = read.Span.Widened(shift).Within(new Interval(0, letters.Length));
            mapper.Restart(range.Length > 0 ? letters[range.Start..range.End].ToArray() : [], shift);
            aligned = range.Length > 0 ? mapper.Align(read.Shifted(-range.Start)) : null;
        }

        read = aligned is null ? new PlacedRead(number, 0, 0, IsReverse: false) : read;
        var line = new BamLine(all.LengthOf(number) > 0 ? all.Of(read) : [], PhredOf(read))
        {
            Bits = read.IsReverse ? BamBits.Reverse : 0,
            MappingQuality = read.IsInRepeat ? Ambiguous : read.IsSure && !read.IsBorrowed ? Sure : Doubtful,
        };
        return Aligned(line, aligned, contig - 1, range.Start);
    }

    /// <summary>
    /// A record with the longest block of an alignment, whose text starts at some place of a reference.
    /// </summary>
    public static BamLine Aligned(BamLine line, AlignedRead? aligned, int reference, int offset)
    {
        if (aligned?.Blocks.MaxBy(one => one.OnRead.Length) is not { OnRead.Length: > 0, OnContig.Length: > 0 } block)
        {
            return line with { Bits = line.Bits | BamBits.Unmapped, MappingQuality = 0 };
        }

        var edits = aligned.Edits.FindAll(edit =>
            block.OnRead.Holds(new Interval(edit.Query, edit.Query + edit.QueryBases))
            && block.OnContig.Holds(new Interval(edit.Target, edit.Target + edit.TargetBases))
        );
        return line with
        {
            Place = (reference, offset + block.OnContig.Start),
            Cigar = CigarOf(block.OnRead, edits, aligned.Offset, line.Letters.Length),
            Differences = edits.Count,
        };
    }

    private static List<(char, int)> CigarOf(Interval aligned, List<Edit> edits, int offset, int length)
    {
        var (cigar, done) = (new List<(char Operation, int Length)>(), aligned.Start);
        Add('S', offset + aligned.Start);
        foreach (var edit in edits.Where(edit => edit.QueryBases != edit.TargetBases))
        {
            Add('M', edit.Query - done);
            Add(edit.QueryBases > 0 ? 'I' : 'D', 1);
            done = edit.Query + edit.QueryBases;
        }

        Add('M', aligned.End - done);
        Add('S', length - offset - aligned.End);
        return cigar;

        void Add(char operation, int bases)
        {
            if (cigar is [.., var last] && last.Operation == operation)
            {
                cigar[^1] = (operation, last.Length + bases);
            }
            else if (bases > 0)
            {
                cigar.Add((operation, bases));
            }
        }
    }

    private byte[] PhredOf(PlacedRead read) =>
        all.Qualities is null || all.IsLong(read.Read) || all.LengthOf(read.Read) == 0
            ? []
            : Array.ConvertAll(
                all.LevelsOf(read, new byte[all.LengthOf(read.Read)]).ToArray(),
                level => Qualities.Phred[level]
            );
}
