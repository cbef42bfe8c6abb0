using System.Runtime.InteropServices;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Profiling;

/// <summary>Some reads in a row, in capitals, with both mates of each pair.</summary>
internal sealed class ReadBatch
{
    private const int FullBytes = 1 << 18;
    private const int BatchesPerThread = 4;

    // A base below this quality, as FASTQ writes it, says nothing of a strain.
    private const byte MinQuality = (byte)'!' + 13;

    private readonly List<(int Start, int Name, int Letters, int Qualities, bool IsFirstMate)> reads = [];
    private readonly List<byte> text = [];

    /// <summary>The number of its first read within the sample.</summary>
    public long First { get; private set; }

    public int Count => reads.Count;

    /// <summary>Passes a sample's reads to all threads, and returns their bases.</summary>
    /// <param name="sample">The reads.</param>
    /// <param name="work">Is given the number of its worker, and a batch.</param>
    /// <param name="run">How to run.</param>
    public static long Share(SampleReads sample, Action<int, ReadBatch> work, RunContext run)
    {
        ReadBatch[] wave = [.. Enumerable.Range(0, BatchesPerThread * run.Threads).Select(_ => new ReadBatch())];
        var (filled, count, bases) = (0, 0L, 0L);
        sample.Stream((name, letters, qualities, isFirstMate) =>
        {
            var batch = wave[filled];
            batch.First = batch.Count == 0 ? count : batch.First;
            batch.reads.Add((batch.text.Count, name.Length, letters.Length, qualities.Length, isFirstMate));
            batch.text.AddRange(name);
            batch.text.AddRange(letters);
            batch.text.AddRange(qualities);
            (count, bases) = (count + 1, bases + letters.Length);
            if (batch.text.Count + batch.Count >= FullBytes && !isFirstMate && ++filled == wave.Length)
            {
                Flush();
            }
        });
        Flush();
        return bases;

        void Flush()
        {
            run.Report($"mapping the reads{(sample.Name.Length > 0 ? " of " : "")}{sample.Name}", 0, 0);
            run.For(wave.Length, (worker, i) =>
            {
                for (var read = 0; read < wave[i].Count; read++)
                {
                    Dna.Capitalize(wave[i].LettersOf(read));
                }

                work(worker, wave[i]);
                wave[i].reads.Clear();
                wave[i].text.Clear();
            });
            filled = 0;
        }
    }

    public bool IsFirstMate(int read) => reads[read].IsFirstMate;

    public ReadOnlySpan<byte> NameOf(int read) =>
        CollectionsMarshal.AsSpan(text).Slice(reads[read].Start, reads[read].Name);

    public Span<byte> LettersOf(int read) =>
        CollectionsMarshal.AsSpan(text).Slice(reads[read].Start + reads[read].Name, reads[read].Letters);

    public ReadOnlySpan<byte> QualitiesOf(int read) =>
        CollectionsMarshal
            .AsSpan(text)
            .Slice(reads[read].Start + reads[read].Name + reads[read].Letters, reads[read].Qualities);

    public bool IsPoor(int read, int position) =>
        LettersOf(read)[position] == Dna.Unknown
        || (reads[read].Qualities > 0 && QualitiesOf(read)[position] < MinQuality);

    /// <summary>A long read is mapped in parts, since it may lie on several contigs.</summary>
    public int PartsOf(int read) =>
        ReadKind.IsLong(reads[read].Letters) ? reads[read].Letters / GenomeMapper.PartLength : 1;

    public Range PartOf(int read, int part) =>
        (int)((long)reads[read].Letters * part / PartsOf(read))..(int)(
            reads[read].Letters * (part + 1L) / PartsOf(read)
        );
}
