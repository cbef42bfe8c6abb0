using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Markers;

/// <summary>A genome's quality, by its single-copy markers.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Completeness">
/// The percentage of the markers that its contigs of 1 kb or more have; null where markers do not apply.
/// </param>
/// <param name="Contamination">
/// Its further copies of markers, as a percentage of one set, and its foreign DNA without genes, as a percentage of one
/// genome; null likewise.
/// </param>
public readonly record struct Grade(GenomeKind Kind, double? Completeness, double? Contamination)
{
    /// <summary>
    /// Grades the genome in a FASTA file, which may be compressed. A record is a closed circle if its header has
    /// <c>circular=true</c>.
    /// </summary>
    /// <exception cref="InvalidInputException">The file is empty, or holds something other than DNA.</exception>
    public static Grade Of(string path, RunContext run) => Annotation.Of(path, run).Grade;

    /// <summary>The same for several files, on all threads.</summary>
    public static IReadOnlyList<Grade> Of(IReadOnlyList<string> paths, RunContext run) =>
        [.. Annotation.OfFiles(paths, AnnotationScope.Grade, run).Select(own => own.Annotation.Grade)];
}
