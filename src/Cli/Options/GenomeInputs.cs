using Bwtbin.Binning.Profiling;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Options;

/// <summary>The genomes that some paths stand for: FASTA files, folders of them, or folders from <c>bin</c>.</summary>
internal static class GenomeInputs
{
    public static bool IsRun(string path) =>
        Directory.Exists(path)
        && (
            File.Exists(Path.Combine(path, BinFiles.SummaryName)) || File.Exists(Path.Combine(path, BinFiles.BinsName))
        );

    /// <summary>
    /// They are named as by <c>grade</c>. Strains are those in the folder <c>strains</c> of a folder that is named.
    /// </summary>
    public static List<GenomeFile> Of(IEnumerable<string> paths, Invocation call)
    {
        var files = paths
            .Select(FilePaths.Unambiguous)
            .SelectMany(path => FilesIn(path, call), (folder, path) => (folder, path))
            .ToList();
        var names = FileNames.Distinct(files.ConvertAll(file => file.path), SequenceFiles.StemOf);
        return names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw new InvalidInputException($"two genomes are named {twice}. Give each once.")
            :
            [
                .. files.Zip(
                    names,
                    (file, name) =>
                        new GenomeFile(name, file.path) { Strains = StrainsOf(file.folder, file.path, call) }
                ),
            ];
    }

    /// <summary>The files of a genome's further strains.</summary>
    public static List<string> StrainsOf(string folder, string genome, Invocation call) =>
        [
            .. Enumerable
                .Range(2, byte.MaxValue)
                .Select(strain =>
                    Path.Combine(folder, StrainFiles.FolderName, $"{SequenceFiles.StemOf(genome)}_strain_{strain}.fa")
                )
                .TakeWhile(File.Exists)
                .Select(call.Input),
        ];

    private static IEnumerable<string> FilesIn(string path, Invocation call)
    {
        if (!IsRun(path))
        {
            return call.Inputs(path);
        }

        var bins = GenomeFiles.In(path, call);
        new RunCheck(path, call).Genomes(
            bins.ContainsKey(0) ? FinishedRun.Read(path, call) : throw BinFiles.Lacks(path, GenomeFiles.FolderName)
        );
        return bins.Where(bin => bin.Key > 0).Select(bin => bin.Value);
    }
}
