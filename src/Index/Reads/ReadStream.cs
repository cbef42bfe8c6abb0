using System.Runtime.InteropServices;
using System.Text;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;

namespace Bwtbin.Index.Reads;

/// <summary>Hears one read, which holds until the call returns.</summary>
internal delegate void ReadVisitor(SequenceReader read, ReadSource source, bool isFirstMate);

/// <summary>Streams the reads of some sources in input order, and checks that mates are in step.</summary>
internal sealed class ReadStream(ReadVisitor visit, bool keepsQualities, RunContext run)
{
    private const int HeadersToJudge = 16;
    private const int FewestToJudge = 4;

    private readonly List<(string Path, List<byte[]> Headers)> unpaired = [];

    public void Read(IEnumerable<ReadSource> sources)
    {
        foreach (var source in sources)
        {
            using var first = new SequenceReader(source.Path, LetterSet.Nucleotides, run, keepsQualities);
            using var second = source.MatePath is null
                ? null
                : new SequenceReader(source.MatePath, LetterSet.Nucleotides, run, keepsQualities);
            if (source.IsPaired)
            {
                ReadPairs(first, second ?? first, source);
            }
            else
            {
                ReadUnpaired(first, source);
            }
        }
    }

    private static InvalidInputException Unequal(SequenceReader shorter, SequenceReader longer) =>
        new(
            shorter == longer
                ? $"{shorter.Name} ends after {shorter.Count:N0} reads, an odd number. "
                    + "In an interleaved file each read must be followed by its mate."
                : $"{shorter.Name} ends after {shorter.Count:N0} reads, but {longer.Name} has more. "
                    + "Mates must be in the same order in both files."
        );

    private static string NameOf(ReadOnlySpan<byte> header) => Encoding.UTF8.GetString(Header.NameOf(header));

    private void ReadPairs(SequenceReader first, SequenceReader second, ReadSource source)
    {
        var header = new List<byte>();
        for (long pair = 1; first.MoveNext(); pair++)
        {
            visit(first, source, isFirstMate: true);
            header.Clear();
            header.AddRange(first.Header);
            var firstHeader = CollectionsMarshal.AsSpan(header);
            if (!second.MoveNext())
            {
                throw Unequal(second, first);
            }

            if (source.ChecksNames && !MateNames.AreMates(firstHeader, second.Header))
            {
                throw new InvalidInputException(
                    $"mates are out of step at pair {pair:N0}: '{NameOf(firstHeader)}' in {first.Name} and "
                        + $"'{NameOf(second.Header)}' in {second.Name}. "
                        + "Put them back in step, or add --any-mate-names if they are."
                );
            }

            visit(second, source, isFirstMate: false);
        }

        if (second != first && second.MoveNext())
        {
            throw Unequal(first, second);
        }
    }

    private void ReadUnpaired(SequenceReader reader, ReadSource source)
    {
        var headers = new List<byte[]>();
        while (reader.MoveNext())
        {
            visit(reader, source, isFirstMate: false);
            if (headers.Count < HeadersToJudge)
            {
                headers.Add(reader.Header.ToArray());
            }
        }

        if (
            headers.Count >= FewestToJudge
            && headers.Chunk(2).All(pair => pair is not [var first, var second] || MateNames.AreMates(first, second))
        )
        {
            run.Warnings?.Report(
                $"{reader.Name} looks interleaved, but is taken as unpaired reads. Add --interleaved to pair them."
            );
        }
        else if (
            unpaired.Find(other =>
                other.Headers.Count == headers.Count
                && other.Headers.Zip(headers).All(pair => MateNames.AreMates(pair.First, pair.Second))
            ) is
            { Path: { } path }
        )
        {
            run.Warnings?.Report(
                $"{path} and {reader.Name} look like R1 and R2, but are taken as unpaired reads. "
                    + "Name them with -1 and -2 to pair them."
            );
        }

        unpaired.Add((reader.Name, headers));
    }
}
