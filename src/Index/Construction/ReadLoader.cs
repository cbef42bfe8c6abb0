using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Index.Construction;

/// <summary>Streams reads from their files, in input order, into a collector and packed pieces.</summary>
internal sealed class ReadLoader(ReadCollector reads, PieceBatches pieces, RunContext run)
{
    private const int ReadsPerReport = 1 << 14;

    /// <summary>Loads every read. Some files may be empty, but not all.</summary>
    public void Load(IEnumerable<ReadSource> sources)
    {
        List<ReadSource> all = [.. sources];
        InputSize.Check(all, shards: 1, run);
        var empty = Load(all, 0, long.MaxValue);
        if (empty.Count > 0 && reads.Count == 0)
        {
            throw SequenceReader.AllEmpty(empty);
        }

        WarnOf(empty);
    }

    /// <summary>
    /// Loads one of so many equal runs of the reads and pairs, which takes a pass to count them. It may be empty.
    /// </summary>
    public void Load(IReadOnlyList<ReadSource> sources, Part shard)
    {
        InputSize.Check(sources, shard.Count, run);
        if (shard == Part.Whole)
        {
            WarnOf(Load(sources, 0, long.MaxValue));
            return;
        }

        long fragments = 0;
        new ReadStream((_, _, isFirstMate) => fragments += isFirstMate ? 0 : 1, run with { Warnings = null }).Read(
            sources
        );
        WarnOf(Load(sources, shard.StartIn(fragments), shard.EndIn(fragments)));
    }

    public void StartSample(string name) => reads.Sample = reads.AddSample(name, mayExist: false);

    public void Add(
        ReadOnlySpan<byte> header,
        ReadOnlySpan<byte> letters,
        bool isFirstMate,
        ReadOnlySpan<byte> qualities = default
    )
    {
        var keepsQualities = Qualities.AreWorthKeeping(qualities);
        for (var rest = letters; !rest.IsEmpty;)
        {
            var length = LengthOfRun(rest.IndexOfAnyExcept(Dna.Bases), rest);
            if (length > 0)
            {
                pieces.Add(rest[..length]);
                reads.AddPiece(length, keepsQualities ? qualities.Slice(letters.Length - rest.Length, length) : []);
            }
            else
            {
                var letter = (byte)char.ToUpperInvariant((char)rest[0]);
                length = LengthOfRun(rest.IndexOfAnyExcept(letter, (byte)char.ToLowerInvariant((char)letter)), rest);
                reads.AddGap(letters.Length - rest.Length, length, letter);
            }

            rest = rest[length..];
        }

        Limits.CheckPieces(pieces.Pieces);
        reads.Add(header, letters.Length, isFirstMate);
        if (reads.Count % ReadsPerReport == 0)
        {
            run.Report("reading", reads.Count, 0);
        }
    }

    private void WarnOf(List<string> emptyFiles) =>
        emptyFiles.ForEach(path => run.Warn($"{InputFile.NameOf(path)} is empty, and adds no reads."));

    /// <summary>Returns the files that are empty.</summary>
    private List<string> Load(IEnumerable<ReadSource> sources, long firstFragment, long endFragment)
    {
        long fragment = 0;
        var (isSecondMate, name, loadedName) = (false, "", default(string));
        var (names, areAllFromFiles) = (new HashSet<string>(), true);
        var empty = new ReadStream(Take, run).Read(sources);

        // What a file calls its sample matters only beside another.
        if (names.Count == 1 && areAllFromFiles && reads.Count > 0)
        {
            reads.RenameSample(names.Single(), "");
        }
        else if (names.Count > 1 && areAllFromFiles)
        {
            run.Notes?.Report(
                $"the read groups name {names.Count:N0} samples. To take them as one, give it a name with --sample."
            );
        }

        // Reads without a name are shown as "sample", which must not be taken for one of the named ones.
        if (names.Count > 1 && (areAllFromFiles || names.Contains("sample")))
        {
            var candidates = Enumerable
                .Range(1, names.Count)
                .Select(i => i == 1 ? "unclassified" : $"unclassified_{i}");
            reads.RenameSample("", candidates.First(candidate => !names.Contains(candidate)));
        }

        return empty;

        void Take(SequenceReader read, ReadSource source, bool isFirstMate)
        {
            var own = isSecondMate ? name : source.Sample.Length > 0 ? source.Sample : read.Sample ?? "";
            if (names.Count == 0 || own != name)
            {
                names.Add(name = own);
            }

            (isSecondMate, areAllFromFiles) = (isFirstMate, areAllFromFiles && source.Sample.Length == 0);
            if (fragment >= firstFragment && fragment < endFragment)
            {
                reads.Sample = name == loadedName ? reads.Sample : reads.AddSample(loadedName = name, mayExist: true);
                Add(read.Header, read.Letters, isFirstMate, read.HasQualities ? read.Qualities : []);
            }

            fragment += isFirstMate ? 0 : 1;
        }
    }

    private static int LengthOfRun(int firstOther, ReadOnlySpan<byte> letters) =>
        firstOther < 0 ? letters.Length : firstOther;
}
