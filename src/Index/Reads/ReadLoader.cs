using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Reads;

/// <summary>Streams reads from their files, in input order, into a collector and packed pieces.</summary>
internal sealed class ReadLoader(ReadCollector reads, PackedPieces pieces, RunContext run)
{
    private const int ReadsPerReport = 1 << 14;

    public void Load(IEnumerable<ReadSource> sources)
    {
        string? sample = null;
        foreach (var source in sources)
        {
            if (source.Sample != sample)
            {
                StartSample(sample = source.Sample);
            }

            using var first = new SequenceReader(source.Path, run);
            using var second = source.MatePath is null ? null : new SequenceReader(source.MatePath, run);
            Load(first, source.IsPaired ? second ?? first : null);
        }
    }

    public void StartSample(string name) => reads.StartSample(name);

    public void Add(ReadOnlySpan<byte> header, ReadOnlySpan<byte> letters, bool isFirstMate)
    {
        for (var rest = letters; !rest.IsEmpty;)
        {
            var length = LengthOfRun(rest.IndexOfAnyExcept(Dna.Bases), rest);
            if (length > 0)
            {
                pieces.Add(rest[..length]);
            }
            else
            {
                var letter = (byte)char.ToUpperInvariant((char)rest[0]);
                length = LengthOfRun(rest.IndexOfAnyExcept(letter, (byte)char.ToLowerInvariant((char)letter)), rest);
                reads.AddGap(letters.Length - rest.Length, length, letter);
            }

            rest = rest[length..];
        }

        Limits.CheckPieces(pieces.Count);
        reads.Add(header, letters.Length, isFirstMate);
        if (reads.Count % ReadsPerReport == 0)
        {
            run.Report("reading", reads.Count, 0);
        }
    }

    private static int LengthOfRun(int firstOther, ReadOnlySpan<byte> letters) => firstOther < 0 ? letters.Length : firstOther;

    private static InvalidInputException Unequal(SequenceReader shorter, SequenceReader longer) => new(shorter == longer
        ? $"{shorter.Path} ends after {shorter.Count:N0} reads, an odd number. In an interleaved file each read must be followed by its mate."
        : $"{shorter.Path} ends after {shorter.Count:N0} reads, but {longer.Path} has more. Mates must be in the same order in both files.");

    private void Load(SequenceReader first, SequenceReader? mates)
    {
        while (first.MoveNext())
        {
            Add(first.Header, first.Letters, isFirstMate: mates is not null);
            if (mates is not null)
            {
                if (!mates.MoveNext())
                {
                    throw Unequal(mates, first);
                }

                Add(mates.Header, mates.Letters, isFirstMate: false);
            }
        }

        if (mates is not null && mates != first && mates.MoveNext())
        {
            throw Unequal(first, mates);
        }
    }
}
