using Bwtbin.Cli.Options;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Outputs;

/// <summary>A folder from <c>bin</c>, or one of FASTA files, whose genomes then count as its bins.</summary>
/// <param name="Folder">As it was named.</param>
/// <param name="Run">What <c>bin</c> wrote there; or null.</param>
/// <param name="Genomes">By bin, from 0 for the first, its file; or null.</param>
internal sealed record ComparedRun(string Folder, FinishedRun? Run, IReadOnlyList<string?> Genomes)
{
    public List<string> Samples => Run?.Samples ?? [];

    public static ComparedRun Read(string folder, Invocation call)
    {
        if (
            !GenomeInputs.IsRun(folder)
            && Directory.Exists(folder)
            && Directory.EnumerateFiles(folder).Any(SequenceFiles.HasExtension)
        )
        {
            return new(folder, null, [.. call.Inputs(folder)]);
        }

        var (run, genomes) = (FinishedRun.Read(folder, call), GenomeFiles.In(folder, call));
        return new(folder, run, [.. run.Bins.Select((_, i) => genomes.GetValueOrDefault(i + 1))]);
    }

    public FinishedBin? this[int bin] => Run?.Bins[bin - 1];

    public string NameOf(int bin) => $"{Folder}:{(Run is null ? SequenceFiles.StemOf(Genomes[bin - 1]!) : bin)}";
}
