using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Reads;

/// <summary>Streams reads from their files, in input order, into a collector and packed pieces.</summary>
internal sealed class ReadLoader(ReadCollector reads, PackedPieces pieces, RunContext run)
{
    private const int ReadsPerReport = 1 << 14;

    public void Load(IEnumerable<ReadSource> sources)
    {
        string? sample = null;
        new ReadStream(Take, keepsQualities: false, run).Read(sources);

        void Take(SequenceReader read, ReadSource source, bool isFirstMate)
        {
            if (source.Sample != sample)
            {
                StartSample(sample = source.Sample);
            }

            Add(read.Header, read.Letters, isFirstMate);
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
}
