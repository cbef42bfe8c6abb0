using System.Text.RegularExpressions;
using Bwtbin.Index;

namespace Bwtbin.Binning.Sequences;

/// <summary>
/// The reads that are further readings of one molecule, as their names show: the two parents of a nanopore duplex read,
/// and PacBio's subreads. They help to lay out and to polish, but add no depth. One read stands for each molecule:
/// the duplex read, or the longest subread.
/// </summary>
internal sealed partial class Molecules
{
    private readonly int[]? representatives;

    public Molecules(ReadIndex index)
    {
        if (!ReadKind.IsLong(index.Summary.LongestRead))
        {
            return;
        }

        // Names are told apart by sample, since two samples may number their reads alike.
        var byKey = new Dictionary<(int Sample, string Key), int>();
        var lengths = index.Catalog.Lengths;
        foreach (var (read, name) in UnpairedNames(index))
        {
            var sample = index.Summary.SampleOf(read);
            if (Subread().Match(name) is { Success: true } subread)
            {
                var well = (sample, subread.Groups["well"].Value);
                byKey[well] = byKey.TryGetValue(well, out var best) && lengths[best] >= lengths[read] ? best : read;
            }
            else if (name.Split(';') is [{ Length: > 0 } one, { Length: > 0 } other] && !other.Contains('='))
            {
                byKey.TryAdd((sample, one), read);
                byKey.TryAdd((sample, other), read);
            }
        }

        foreach (var (read, name) in byKey.Count > 0 ? UnpairedNames(index) : [])
        {
            var key = Subread().Match(name) is { Success: true } subread ? subread.Groups["well"].Value : name;
            if (
                byKey.TryGetValue((index.Summary.SampleOf(read), key), out var representative)
                && representative != read
            )
            {
                representatives ??= [.. Enumerable.Range(0, lengths.Length)];
                representatives[read] = representative;
                Copies++;
            }
        }
    }

    /// <summary>The reads that another stands for.</summary>
    public int Copies { get; }

    /// <summary>The read that stands for a read's molecule, which is mostly the read itself.</summary>
    public int Of(int read) => representatives?[read] ?? read;

    public bool IsCopy(int read) => Of(read) != read;

    private static IEnumerable<(int Read, string Name)> UnpairedNames(ReadIndex index) =>
        index.ReadNames().Index().Where(read => index.Catalog.MateOf(read.Index) == read.Index);

    /// <summary>A movie and a well, and then a range of the well's bases, or one strand's consensus.</summary>
    [GeneratedRegex(@"^(?<well>m\w+/\d+)/(\d+_\d+|ccs/(fwd|rev))$")]
    private static partial Regex Subread();
}
