using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;

namespace Bwtbin.Index.Reads;

/// <summary>About how much some files hold, by their sizes and by what their first megabytes hold.</summary>
internal readonly record struct InputSize(double Reads, double Bases)
{
    private const long SampledBytes = 16 * MemoryNeed.Mebibyte;

    // No packed read takes less, so smaller inputs are not sampled.
    private const int MinBytesPerRead = 8;

    // The start of a file may be this unlike the rest. A smaller excess shows once the reads are counted.
    private const double Leeway = 1.15;

    /// <summary>Refuses files that are far too large for one index, before hours are spent on reading them.</summary>
    public static void Check(IEnumerable<ReadSource> sources, int shards, RunContext run)
    {
        var paths = sources
            .Where(source => source.CanReread)
            .SelectMany(source => source.Files)
            .Where(File.Exists)
            .ToList();
        if (paths.Sum(path => (double)LengthOf(path)) / shards < (double)MinBytesPerRead * Limits.Reads)
        {
            return;
        }

        var sizes = run.Map(paths, path => Of(path, run));
        var (reads, bases) = (sizes.Sum(size => size.Reads) / shards, sizes.Sum(size => size.Bases) / shards);
        if (reads > Leeway * Limits.Reads || bases > Leeway * Limits.Bases)
        {
            throw new InvalidInputException(
                $"by their sizes these files hold about {reads / 1e9:F1} billion reads and {bases / 1e9:N0} Gbp, but "
                    + $"one index holds at most {Limits.Reads:N0} reads and {Limits.Bases / 1e9:N0} Gbp. "
                    + Limits.WayRound
            );
        }
    }

    public static InputSize Of(string path, RunContext run)
    {
        using var file = InputFile.Open(path);
        var parser = SequenceReader.ParserOf(
            InputFile.Unpacked(file, path),
            path,
            LetterSet.Nucleotides,
            keepsQualities: false
        );
        using var reader = new SequenceReader(path, parser, run with { Threads = 1 });
        var (bases, isSmall) = (0L, file.Length <= SampledBytes);
        while ((isSmall || file.Position < SampledBytes) && reader.MoveNext())
        {
            bases += reader.Letters.Length;
        }

        var scale = (double)file.Length / Math.Max(1, file.Position);
        return new InputSize(scale * reader.Count, scale * bases);
    }

    private static long LengthOf(string path)
    {
        using var file = InputFile.Open(path);
        return file.Length;
    }
}
