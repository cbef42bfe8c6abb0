using System.IO.Hashing;
using System.Text.Json;
using System.Text.Json.Nodes;
using Bwtbin.Binning.Strains;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Outputs;

/// <summary>
/// Makes sure that the files of a folder from <c>bin</c> are those that its run wrote. It goes by the checksums in
/// run.json. A folder of 0.6.0 has none, so there the numbers and lengths of the contigs must agree.
/// </summary>
internal sealed class RunCheck(string folder, Invocation call)
{
    private readonly Dictionary<string, string>? checksums = ChecksumsIn(folder, call);

    public static ulong ChecksumOf(Stream stream)
    {
        var hash = new XxHash3();
        hash.Append(stream);
        return hash.GetCurrentHashAsUInt64();
    }

    /// <summary>Checks all contigs and their tables, and that no genome is missing or has been added.</summary>
    public void Genomes(FinishedRun run)
    {
        var found = GenomeFiles.In(folder, call);
        foreach (var (bin, path) in found.Where(file => file.Key > 0))
        {
            var own = run.Bins.ElementAtOrDefault(bin - 1);
            if (own is not { Contigs: > 0 } || (checksums is null && !HasSizeOf(own, ContigsIn(path))))
            {
                throw Changed(path);
            }
        }

        foreach (var (i, _) in run.Bins.Index().Where(bin => bin.Item.Contigs > 0 && !found.ContainsKey(bin.Index + 1)))
        {
            throw Missing(GenomeFiles.PathOf(folder, i + 1));
        }

        foreach (var name in checksums?.Keys.Where(name => name != BinFiles.PileupName && !IsOfGenes(name)) ?? [])
        {
            Check(name);
        }

        static bool HasSizeOf(FinishedBin bin, List<(string Name, int Length)> contigs) =>
            (contigs.Count, contigs.Sum(contig => (long)contig.Length)) == (bin.Contigs, bin.Length);
    }

    /// <summary>Checks the files of proteins, and says whether the run wrote any.</summary>
    public bool Proteins()
    {
        var names = checksums?.Keys.Where(IsOfGenes).ToList() ?? [];
        names.ForEach(Check);
        return names.Count > 0;
    }

    /// <summary>Checks the tables of elements and prophages.</summary>
    public void Elements()
    {
        Check(ElementFiles.TableName);
        Check(ElementFiles.ProphagesName);
    }

    /// <summary>Checks the pileups, and the table of strains.</summary>
    public void Pileups()
    {
        Check(BinFiles.PileupName);
        Check(StrainFiles.TableName);
    }

    /// <summary>Checks the genome that a bin's pileup lies on.</summary>
    public void GenomeOf(BinPileup bin)
    {
        var path = GenomeFiles.PathOf(folder, bin.Bin);
        Check(Path.GetRelativePath(folder, path).Replace('\\', '/'));
        if (
            checksums is null
            && bin.Contigs.Count > 0
            && !(File.Exists(path) && ContigsIn(path).SequenceEqual(bin.Contigs))
        )
        {
            throw File.Exists(path) ? Changed(path) : Missing(path);
        }
    }

    private static bool IsOfGenes(string name) => name.StartsWith($"{RunGenes.FolderName}/", StringComparison.Ordinal);

    private static Dictionary<string, string>? ChecksumsIn(string folder, Invocation call)
    {
        var path = Path.Combine(folder, BinFiles.RecordName);
        try
        {
            var record = File.Exists(path) ? JsonNode.Parse(File.ReadAllText(call.Input(path)))?.AsObject() : null;
            return record?[RunRecord.FilesKey]?.AsObject().ToDictionary(file => file.Key, file => $"{file.Value}");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new InvalidInputException($"{path} is not as 'bin' wrote it. Bin the reads again.", error);
        }
    }

    private static List<(string Name, int Length)> ContigsIn(string path)
    {
        var contigs = new List<(string Name, int Length)>();
        foreach (var line in File.ReadLines(path))
        {
            if (line.StartsWith('>'))
            {
                contigs.Add((line[1..].Split(' ')[0], 0));
            }
            else if (contigs.Count > 0)
            {
                contigs[^1] = (contigs[^1].Name, contigs[^1].Length + line.Length);
            }
        }

        return contigs;
    }

    private static InvalidInputException Missing(string path) =>
        new($"{path}, which 'bin' wrote, is gone. Put it back, or bin the reads again.");

    private static InvalidInputException Changed(string path) =>
        new($"{path} is not as this run of 'bin' wrote it. Keep your own files elsewhere, or bin the reads again.");

    private void Check(string name)
    {
        if (checksums?.GetValueOrDefault(name) is not { } expected)
        {
            return;
        }

        var path = Path.Combine(folder, name);
        using var file = File.Exists(path) ? File.OpenRead(path) : throw Missing(path);
        if (RunRecord.TextOf(ChecksumOf(file)) != expected)
        {
            throw Changed(path);
        }
    }
}
