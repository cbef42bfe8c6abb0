using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Results;
using Bwtbin.Binning.Strains;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Storage;

namespace Bwtbin.Binning.Profiling;

/// <summary>
/// Measures samples against fixed genomes, one at a time, and keeps each in a file of its own as soon as it is done. So
/// a study can grow, and a run that was stopped goes on.
/// </summary>
public sealed class ProfileFolder : IDisposable
{
    private const string Extension = ".profile";
    private const string AlignmentsExtension = ".alignments";
    private const string GenomesName = "genomes.txt";
    private const int BasesPerBamBucket = 1 << 14;

    private readonly string folder;
    private readonly RunContext run;
    private readonly GenomeSet genomes;
    private readonly List<string> described;
    private readonly ulong checksum;

    /// <summary>Reads the genomes, and makes sure that they are those of the samples that the folder has.</summary>
    /// <param name="folder">The folder for the samples' files. It need not exist.</param>
    /// <param name="files">The genomes. Their names must differ.</param>
    /// <param name="run">How to run.</param>
    /// <exception cref="InvalidInputException">A genome is no DNA, or has changed.</exception>
    public ProfileFolder(string folder, IReadOnlyList<GenomeFile> files, RunContext run)
    {
        using var scope = new DisposalScope();
        (this.folder, this.run, genomes) = (folder, run, scope.Add(new GenomeSet(files, run)));
        described = genomes.All.ConvertAll(genome => $"{genome.Checksum:x16} {genome.Name}");
        checksum = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(string.Join('\n', described)));
        RequireSameGenomes(folder);
        scope.Transfer();
    }

    /// <summary>By genome, the letters of its contigs.</summary>
    public IReadOnlyList<int> Lengths => genomes.All.ConvertAll(genome => genome.Length);

    /// <summary>The samples that the folder has, by name.</summary>
    public IReadOnlyList<SampleProfile> Finished() =>
        [.. FilesIn(folder).Select(SampleProfile.Read).OrderBy(sample => sample.Name, StringComparer.Ordinal)];

    /// <summary>Takes over the samples of another such folder, over any of the same names.</summary>
    public void CopyFrom(string other)
    {
        RequireSameGenomes(other);
        foreach (
            var path in FilesIn(other).SelectMany(own => new[] { Path.ChangeExtension(own, AlignmentsExtension), own })
        )
        {
            var target = Path.Combine(folder, Path.GetFileName(path));
            if (File.Exists(path))
            {
                using var source = File.OpenRead(path);
                Write(target, source.CopyTo);
            }
            else if (File.Exists(target))
            {
                File.Delete(target);
            }
        }
    }

    /// <summary>Maps a sample, unless the folder has it from the same reads. Says whether it did.</summary>
    public bool Add(SampleReads reads, bool keepsAlignments)
    {
        var (path, alignments) = (PathOf(reads.Name, Extension), PathOf(reads.Name, AlignmentsExtension));
        if (
            File.Exists(path)
            && SampleProfile.Read(path).Stamp == reads.Stamp
            && (!keepsAlignments || File.Exists(alignments))
        )
        {
            return false;
        }

        Directory.CreateDirectory(folder);
        using var records = keepsAlignments ? new PendingFile(alignments, run.Cancellation, run.Warnings) : null;
        var (references, waiting, next) = (References(), new Dictionary<long, (int Reads, byte[] Bytes)>(), 0L);
        var aligners = new SampleAlignments?[run.Threads];
        using var sample = new MappedSample(genomes, reads, records is null ? null : Align, run);
        Write(path, file =>
        {
            SampleProfile.Write(file, reads, genomes, checksum, sample, run);
            File.Delete(alignments);
        });
        records?.Commit();
        return true;

        // Batches are written in the order of their reads, whichever thread is first.
        void Align(int worker, ReadBatch batch)
        {
            using var packed = new MemoryStream();
            using (var packer = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            {
                packer.Write((aligners[worker] ??= new(genomes, references)).Of(batch));
            }

            lock (waiting)
            {
                _ = batch.Count > 0 && waiting.TryAdd(batch.First, (batch.Count, packed.ToArray()));
                for (; waiting.Remove(next, out var own); next += own.Reads)
                {
                    records!.Stream.Write(own.Bytes);
                }
            }
        }
    }

    /// <summary>
    /// For each genome in turn, how some samples' reads differ from it. Its number, from 1, is its bin.
    /// </summary>
    public IEnumerable<BinPileup> Pileups(IReadOnlyList<SampleProfile> samples)
    {
        var names = ContigNames();
        foreach (var (number, genome) in genomes.All.Index())
        {
            run.Report("gathering the samples' bases", number, genomes.All.Count);
            var (own, pileups) = (new Alleles[samples.Count][], new SamplePileup?[samples.Count]);
            run.For(samples.Count, i => own[i] = samples[i].SitesIn(number));
            var sites = own.SelectMany(all => all)
                .Where(site => site.Called != 1 << site.Own)
                .Select(site => (site.Position, site.Own))
                .Distinct()
                .Order()
                .ToList();
            run.For(samples.Count, i => pileups[i] = samples[i].PileupAt(number, i, sites, genome.Length));
            yield return new BinPileup(
                number + 1,
                [
                    .. Enumerable
                        .Range(genome.Contigs.Start, genome.Contigs.Length)
                        .Select(contig => (names[contig], genomes.Contigs.LengthOf(contig))),
                ],
                [.. pileups.OfType<SamplePileup>().Where(pileup => pileup.Covered.Length > 0)]
            );
        }
    }

    /// <summary>Writes the reads of some samples as one sorted BAM file, with a read group for each.</summary>
    /// <exception cref="InvalidInputException">A sample was mapped without its alignments.</exception>
    public void WriteBam(Stream stream, IReadOnlyList<SampleProfile> samples, IReadOnlyList<string> names)
    {
        var (references, contigNames) = (References(), ContigNames());
        var contigs = Enumerable
            .Range(0, references.Length)
            .Where(i => references[i] >= 0)
            .Select(i => (Name: contigNames[i], Length: genomes.Contigs.LengthOf(i), false))
            .ToList();
        var step = Math.Max(BasesPerBamBucket, (int)(contigs.Sum(own => (long)own.Length) / BasesPerBamBucket));
        var (bounds, passed) = (new List<(int, int)>(), (long)step);
        foreach (var (number, contig) in contigs.Index())
        {
            for (var start = 0; start < contig.Length; start += step)
            {
                bounds.AddRange(passed >= step ? [(number, start)] : []);
                passed = (passed >= step ? 0 : passed) + Math.Min(step, contig.Length - start);
            }
        }

        using var sorted = new SortedBam(bounds, samples.Sum(sample => sample.Bases), run);
        foreach (var (number, sample) in samples.Index())
        {
            run.Report("sorting the alignments", number, samples.Count);
            var path = PathOf(sample.Name, AlignmentsExtension);
            using var file = File.Exists(path)
                ? File.OpenRead(path)
                : throw new InvalidInputException(
                    $"the sample '{sample.Name}' was mapped without --bam. Name its reads again."
                );
            using var reader = new BufferedStream(new GZipStream(file, CompressionMode.Decompress));
            for (
                var size = new byte[sizeof(int)];
                reader.ReadAtLeast(size, size.Length, throwOnEndOfStream: false) > 0;

            )
            {
                var record = new byte[BitConverter.ToInt32(size)];
                reader.ReadExactly(record);
                sorted.Add(BamLine.InReadGroup(record, number + 1));
            }
        }

        sorted.Write(stream, contigs, names);
    }

    /// <summary>Lets go of the genomes.</summary>
    public void Dispose() => genomes.Dispose();

    private static string[] FilesIn(string folder) =>
        Directory.Exists(folder) ? Directory.GetFiles(folder, $"*{Extension}") : [];

    private string PathOf(string name, string extension)
    {
        var plain = string.Concat(name.Take(40).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        return Path.Combine(folder, $"{plain}-{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(name)):x16}{extension}");
    }

    /// <summary>By contig, its number among the genomes' own; or −1 for one of a further strain.</summary>
    private int[] References()
    {
        var count = 0;
        return [.. genomes.Contigs.All.Select(contig => genomes.Owners[contig.Owner].Strain == 1 ? count++ : -1)];
    }

    /// <summary>If any two contigs have one name, all get their genome's before theirs.</summary>
    private List<string> ContigNames()
    {
        var (all, own) = (
            genomes.Contigs.All,
            genomes.Contigs.All.FindAll(contig => genomes.Owners[contig.Owner].Strain == 1)
        );
        var areDistinct = own.DistinctBy(contig => contig.Name).Count() == own.Count;
        return all.ConvertAll(contig =>
            areDistinct
                ? contig.Name
                : $"{genomes.All[genomes.Owners[contig.Owner].Genome].Name.Replace(' ', '_')}~{contig.Name}"
        );
    }

    private void Write(string path, Action<Stream> write)
    {
        Directory.CreateDirectory(folder);
        foreach (
            var (target, fill) in (ReadOnlySpan<(string, Action<Stream>)>)
                [(Path.Combine(folder, GenomesName), Describe), (path, write)]
        )
        {
            using var file = new PendingFile(target, run.Cancellation, run.Warnings);
            fill(file.Stream);
            file.Commit();
        }

        void Describe(Stream file) =>
            file.Write(Encoding.UTF8.GetBytes(string.Concat(described.Select(line => $"{line}\n"))));
    }

    private void RequireSameGenomes(string other)
    {
        if (FilesIn(other).Any(path => SampleProfile.Read(path).GenomesChecksum != checksum))
        {
            var before = File.Exists(Path.Combine(other, GenomesName))
                ? File.ReadAllLines(Path.Combine(other, GenomesName))
                : [];
            var changed = described
                .Except(before)
                .Concat(before.Except(described))
                .Select(line => line[(line.IndexOf(' ', StringComparison.Ordinal) + 1)..]);
            throw new InvalidInputException(
                $"the samples in {other} were measured against other genomes: {changed.FirstOrDefault("their order")} "
                    + "is new, gone or changed. Give the same ones, or name another folder with -o."
            );
        }
    }
}
