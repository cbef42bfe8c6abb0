namespace Bwtbin.Cli.Options;

/// <summary>Names for things that are called after their files, such as genomes and samples.</summary>
internal static class FileNames
{
    /// <summary>
    /// A file's stem, unless another file has it too. Then it is the part of its folder's path that tells them apart,
    /// or within one folder the whole name. Only a file that is given twice shares its name.
    /// </summary>
    public static string[] Distinct(IReadOnlyList<string> paths, Func<string, string> stemOf)
    {
        var files = paths.Select(path => Path.GetFullPath(path)).ToList();
        var byStem = files.Distinct().ToLookup(stemOf);
        var names = files.Distinct().ToDictionary(file => file, file => NameAmong([.. byStem[stemOf(file)]], file));
        var uses = names.Values.CountBy(name => name).ToDictionary();
        return [.. files.Select((file, i) => uses[names[file]] == 1 ? names[file] : paths[i])];

        string NameAmong(List<string> namesakes, string file)
        {
            var folders = namesakes.ConvertAll(FoldersOf);
            var own = FoldersOf(file);
            var first = Enumerable
                .Range(0, own.Length)
                .TakeWhile(i => folders.All(other => other.ElementAtOrDefault(i) == own[i]))
                .Count();
            var shared = Enumerable
                .Range(1, own.Length - first)
                .TakeWhile(i => folders.All(other => other.Length >= i && other[^i] == own[^i]))
                .Count();
            return namesakes.Count == 1 ? stemOf(file)
                : folders.Count(other => other[^1] == own[^1]) == 1 ? own[^1]
                : own[first..^shared] is { Length: > 0 } differing ? string.Join('/', differing)
                : Path.GetFileName(file);
        }
    }

    private static string[] FoldersOf(string file) => Path.GetDirectoryName(file)!.Split(Path.DirectorySeparatorChar);
}
