using System.IO.Hashing;
using System.Runtime.InteropServices;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.ProteinCluster.Greedy;
using Bwtbin.ProteinCluster.Linclust;

namespace Bwtbin.ProteinCluster.Jobs;

/// <summary>
/// The files that a job of Linclust starts from. They must belong to its sequences and options, and to one pass.
/// </summary>
internal sealed class JobInputs
{
    private readonly ILookup<JobStep, JobFile> files;

    public JobInputs(IEnumerable<string> paths, Level level, LinclustOptions options, DisposalScope scope)
    {
        Origin = OriginOf(level, options);
        var opened = paths.Select(path => JobFile.Open(path, scope)).ToList();
        if (opened.Find(file => file.Label.Origin != Origin) is { } stranger)
        {
            throw new InvalidInputException(
                $"{stranger.Path} comes from other sequences or options. Give every job the same."
            );
        }

        files = opened.ToLookup(file => file.Label.Step);
        if (files[JobStep.Greedy].Count() > 1)
        {
            throw new InvalidInputException("several files come from greedy steps. Give only the last.");
        }

        var passes = files[JobStep.Greedy].SingleOrDefault()?.Label.Passes ?? 0;
        if (opened.Find(file => file.Label.Passes != passes) is { } stray)
        {
            throw new InvalidInputException(
                $"{stray.Path} belongs to pass {stray.Label.Passes + 1}, "
                    + $"but this job to pass {passes + 1}. Give the file of the greedy step before it."
            );
        }
    }

    public ulong Origin { get; }

    /// <summary>The state after the last greedy step, if there was one.</summary>
    public void Restore(LinclustState state, RunContext run) =>
        files[JobStep.Greedy].SingleOrDefault()?.Restore(state, run);

    /// <summary>The files of a step, each of whose parts must be there once.</summary>
    public List<JobFile> AllPartsOf(JobStep step)
    {
        var parts = files[step].OrderBy(file => file.Label.Part.Number).ToList();
        return parts.Count > 0 && parts.Index().All(file => file.Item.Label.Part == new Part(file.Index, parts.Count))
            ? parts
            : throw new InvalidInputException(
                $"this job needs every part of the step '{step.ToString().ToLowerInvariant()}' once, "
                    + $"but has {Describe(parts)}. Name them all with --from."
            );
    }

    private static string Describe(List<JobFile> parts) =>
        parts.Count == 0
            ? "none"
            : string.Join(", ", parts.Select(file => $"{file.Label.Part.Number + 1}/{file.Label.Part.Count}"));

    private static ulong OriginOf(Level level, LinclustOptions options)
    {
        var hash = new XxHash3();
        var database = level.Database;
        double[] settings =
        [
            (int)database.Residues.Type,
            level.MinIdentity,
            options.Coverage,
            (int)options.CoverageMode,
            options.KmersPerSequence ?? 0,
            options.Seed,
            options.MaxEvalue,
            options.AsPublished ? 1 : 0,
        ];
        hash.Append(MemoryMarshal.AsBytes(settings.AsSpan()));

        // These count only where they are set, so that the files of a release without them still fit.
        double[] later =
        [
            (int)options.IdentityMode,
            options.MinAlignmentLength,
            (options.KmersPerAminoAcid ?? -1) + 1,
            (options.KmersPerBase ?? -1) + 1,
            options.IsCircular ? 1 : 0,
        ];
        hash.Append(later.AsSpan().ContainsAnyExcept(0) ? MemoryMarshal.AsBytes(later.AsSpan()) : []);
        for (var sequence = 0; sequence < database.Count; sequence++)
        {
            hash.Append(BitConverter.GetBytes(database.LengthOf(sequence)));
            hash.Append(database[sequence]);
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
