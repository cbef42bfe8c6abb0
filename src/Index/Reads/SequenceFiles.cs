using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Storage;

namespace Bwtbin.Index.Reads;

/// <summary>
/// The files of sequences that a folder or a pattern stands for. They come in the order of the bytes of their names,
/// and a note says how many they are.
/// </summary>
public static partial class SequenceFiles
{
    /// <summary>
    /// The files in a folder that are named as FASTA, FASTQ or BAM are, packed or not. Hidden files and the folders
    /// within are left out. Any other path stands for itself.
    /// </summary>
    /// <exception cref="InvalidInputException">The folder has no such file.</exception>
    public static IReadOnlyList<string> In(string path, RunContext run)
    {
        if (!Directory.Exists(FilePaths.Unambiguous(path)))
        {
            return [path];
        }

        var entries = EntriesOf(path, "*").ToLookup(entry => HasExtension(entry) && !Directory.Exists(entry));
        var (files, others) = (entries[true].ToList(), entries[false].ToList());
        if (files.Count == 0)
        {
            throw new InvalidInputException(
                others.Find(Directory.Exists) is { } inner
                    ? $"{path} holds no file of sequences, but folders such as {inner}. Name those, or give each a "
                        + "row in a sheet of samples."
                    : $"{path} is a folder with no file that is named as FASTA, FASTQ or BAM. Name a file in it."
            );
        }

        run.Notes?.Report($"{path} stands for its {files.Count:N0} files of sequences.");
        if (others.Count > 0)
        {
            (others.Exists(Directory.Exists) ? run.Warnings : run.Notes)?.Report(
                $"{others.Count:N0} other entries of {path} are not read, such as {others.MaxBy(Directory.Exists)}."
            );
        }

        return files;
    }

    /// <summary>A file's name without its folder, and without the extensions of a format and of packing.</summary>
    public static string StemOf(string path) => Extensions().Replace(Path.GetFileName(path), "");

    /// <summary>Whether a file is named as FASTA, FASTQ or BAM are.</summary>
    public static bool HasExtension(string path) => Extensions().Match(Path.GetFileName(path)).Groups["format"].Success;

    /// <summary>The files and folders whose paths fit a pattern with * and ?, in any of its parts.</summary>
    internal static List<string> Matching(string pattern)
    {
        if (pattern.AsSpan().IndexOfAny('*', '?') < 0)
        {
            return Path.Exists(pattern) || pattern.Length == 0 ? [pattern] : [];
        }

        var folders = Matching(Path.GetDirectoryName(pattern) ?? "");
        return [.. folders.SelectMany(folder => EntriesOf(folder, Path.GetFileName(pattern)))];
    }

    private static IEnumerable<string> EntriesOf(string folder, string pattern) =>
        new DirectoryInfo(FilePaths.Unambiguous(folder.Length > 0 ? folder : ".")) is { Exists: true } found
            ? found
                .GetFileSystemInfos()
                .Select(entry => entry.Name)
                .Where(name =>
                    name[0] != '.' && FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false)
                )
                .Order(StringComparer.Ordinal)
                .Select(name => Path.Combine(FilePaths.Unambiguous(folder), name))
            : [];

    [GeneratedRegex(
        @"(?<=.)(?<format>\.(fa|fasta|fna|fas|ffn|fq|fastq|u?bam))?(\.(gz|bgz|bz2|xz|zst))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Extensions();
}
