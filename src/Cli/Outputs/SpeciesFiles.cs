using System.Text;
using System.Text.RegularExpressions;
using Bwtbin.Binning.Comparing;
using Bwtbin.Binning.Markers;
using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Storage;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Outputs;

/// <summary>The best genome of each species, with any further strains that its run had.</summary>
internal sealed partial class SpeciesFiles : IDisposable
{
    private readonly string path;
    private readonly Invocation call;
    private readonly OutputFolder folder;
    private readonly PendingFolder genomes;
    private readonly PendingFolder strains;
    private readonly string[] earlier;

    public SpeciesFiles(string path, Invocation call)
    {
        (this.path, this.call) = (FilePaths.Unambiguous(path), call);
        earlier = Directory.Exists(this.path)
            ? Array.FindAll(Directory.GetFiles(this.path), own => OwnName().IsMatch(Path.GetFileName(own)))
            : [];
        folder = new OutputFolder(path, "compare", call);
        try
        {
            (genomes, strains) = (
                folder.Loose(earlier.Select(own => Path.GetFileName(own))),
                folder.Folder(StrainFiles.FolderName, OwnName().IsMatch)
            );
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Returns each species' best bin; or null, if none has contigs.</summary>
    public List<MatchedBin?> Write(
        IReadOnlyList<IReadOnlyList<MatchedBin>> species,
        ComparedRun[] runs,
        BinMatcher matcher
    )
    {
        var all = species.Select(own => own.Where(bin => matcher.SizeOf(bin).Length > 0).ToList()).ToList();
        var best = all.Zip(
                Representatives.Of(all.ConvertAll(own => own.ConvertAll(ContenderOf)), call.Run),
                (own, i) => i < 0 ? (MatchedBin?)null : own[i]
            )
            .ToList();
        var files = best.ConvertAll(bin =>
            bin is { } own && runs[own.Run].Genomes[own.Bin - 1] is { } file
                ? GenomeInputs.StrainsOf(runs[own.Run].Folder, file, call).Prepend(file).ToList()
                : []
        );
        call.InParallel(
            files.Count,
            i =>
            {
                foreach (var (strain, file) in files[i].Index())
                {
                    (strain == 0 ? genomes : strains).Write(
                        strain == 0 ? $"species_{i + 1}.fa" : $"species_{i + 1}_strain_{strain + 1}.fa",
                        stream => Copy(file, stream)
                    );
                }
            }
        );
        return best;

        Contender ContenderOf(MatchedBin bin) =>
            new(
                runs[bin.Run].Genomes[bin.Bin - 1]!,
                matcher.SizeOf(bin).Length,
                matcher.SizeOf(bin).N50,
                runs[bin.Run][bin.Bin] is { } own
                    ? new Grade(GenomeKind.Unknown, own.Grade?.Completeness, own.Grade?.Contamination)
                    : null
            );
    }

    public void Commit()
    {
        folder.Flush();
        Array.ForEach(earlier, File.Delete);
        folder.Commit();

        // Tools that take a folder of genomes expect nothing else in it.
        if (
            Path.Combine(path, StrainFiles.FolderName) is var inner
            && !Directory.EnumerateFileSystemEntries(inner).Any()
        )
        {
            Directory.Delete(inner);
        }
    }

    public void Dispose() => folder.Dispose();

    [GeneratedRegex(@"^species_\d+(_strain_\d+)?\.fa(\.fai)?$")]
    private static partial Regex OwnName();

    private void Copy(string source, Stream target)
    {
        using var records = SequenceSet.Read([source], call.Run with { Threads = 1, MaxMemory = null });
        using var file = new TableWriter(target);
        for (var record = 0; record < records.Count; record++)
        {
            GenomeFiles.WriteRecord(file, Encoding.UTF8.GetString(records.HeaderOf(record)), records.LettersOf(record));
        }

        file.Flush();
    }
}
