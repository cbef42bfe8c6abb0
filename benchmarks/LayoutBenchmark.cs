using System.Globalization;
using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Layout;
using Bwtbin.Binning.Resolve;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index.Construction;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Reads;

namespace Bwtbin.Benchmarks;

/// <summary>
/// Counts the misplaced reads and the misjoins after each stage, on one sample of pairs as `simulate` writes it.
/// Only the reads of species with one strain are judged, since two strains have no common coordinates.
/// </summary>
internal sealed class LayoutBenchmark(LayoutBenchmark.Origin?[] origins)
{
    // A read is judged by so many neighbours on either side. It is shifted if it lies within the second of them.
    private const int Neighbours = 6;
    private const int MaxShift = 50;

    // Both sides of a misjoin are at least this long. Shorter stretches are mostly copies of a repeat.
    private const int MinStretch = 1000;

    private readonly OrderedDictionary<string, Tally> stages = [];

    public static void Run(string folder)
    {
        var run = new RunContext();
        using var scope = new DisposalScope();
        using var index = IndexBuilder.Build(ReadSource.Paired($"{folder}/sample1_R1.fq", $"{folder}/sample1_R2.fq"));
        var benchmark = new LayoutBenchmark(ReadOrigins($"{folder}/origins.tsv"));
        var graph = FirstGraph.Of(index, scope, run, group => benchmark.Count("greedy overlaps", group));
        for (var draft = 0; draft < graph.Drafts.Count; draft++)
        {
            benchmark.Count("draft consensus", [.. graph.Drafts.ReadsOf(draft)]);
        }

        var segments = new SegmentProfiles(graph, index.Summary, scope, run);
        var (genomes, model) = BinFinder.GenomesOf(new Seeds(segments, run), run);
        var bins = Assignment
            .Of(graph, model, genomes, BinFinder.PlaceSegments(genomes, model, wanted: null, run))
            .Bins;
        var batches = new DraftBatches(segments, bins, keepsBins: false, run);
        for (var batch = 0; batch < batches.Count; batch++)
        {
            var step = 0;
            new BatchResolver(graph.Letters, graph.Inserts, graph.Noise, run)
            {
                Observer = (name, contigs) =>
                {
                    step++;
                    contigs.ForEach(contig => benchmark.Count($"{step}. {name}", contig.Reads));
                },
            }.Resolve(batches.DraftsOf(batch, run));
        }

        Console.WriteLine($"{"after",-26} {"reads",9} {"shifted",8} {"elsewhere",10} {"misjoins",9}");
        foreach (var (name, (reads, shifted, elsewhere, misjoins)) in benchmark.stages)
        {
            Console.WriteLine($"{name,-26} {reads,9} {shifted,8} {elsewhere,10} {misjoins,9}");
        }
    }

    private static Origin?[] ReadOrigins(string path)
    {
        var rows = File.ReadLines(path).Skip(1).Select(line => line.Split('\t')).ToList();
        var strains = rows.Select(row => row[0])
            .Distinct()
            .Select(name => name.Split('|'))
            .ToLookup(name => name[0], name => name[1]);
        var judged = strains
            .Where(species => species.Distinct().Count() == 1)
            .Select(species => species.Key)
            .ToHashSet();
        return
        [
            .. rows.Select(row =>
                judged.Contains(row[0].Split('|')[0])
                    ? new Origin(string.Intern(row[0]), Number(row[1]), Number(row[2]), row[3] == "-")
                    : (Origin?)null
            ),
        ];

        static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
    }

    /// <summary>How far apart two reads put their contig on the genome.</summary>
    private static int Distance(Origin one, Origin other)
    {
        var distance = Math.Abs(one.Position - other.Position) % one.Length;
        return one.Replicon == other.Replicon && one.IsReverse == other.IsReverse
            ? Math.Min(distance, one.Length - distance)
            : int.MaxValue;
    }

    private void Count(string stage, List<PlacedRead> reads)
    {
        var judged = reads.FindAll(read =>
            origins[read.Read] is not null && read is { IsBorrowed: false, Fit: not ReadFit.Clipped }
        );
        var claims = judged.ConvertAll(ClaimOf);
        var (shifted, elsewhere) = (0, 0);
        var stretches = new List<(Origin Claim, Interval Bases)>();
        for (var i = 0; i < claims.Count && claims.Count > Neighbours; i++)
        {
            var near = claims[Math.Max(0, i - Neighbours)..Math.Min(claims.Count, i + Neighbours + 1)];
            var usual = near.MaxBy(claim => near.Count(other => Distance(claim, other) == 0));
            var distance = Distance(claims[i], usual);
            (shifted, elsewhere) = (
                shifted + (distance is > 0 and <= MaxShift ? 1 : 0),
                elsewhere + (distance > MaxShift ? 1 : 0)
            );
            if (stretches.Count == 0 || Distance(stretches[^1].Claim, usual) > MinStretch)
            {
                stretches.Add((usual, judged[i].Span));
            }

            stretches[^1] = (stretches[^1].Claim, stretches[^1].Bases.Hull(judged[i].Span));
        }

        stretches.RemoveAll(stretch => stretch.Bases.Length < MinStretch);
        var misjoins = stretches
            .Zip(stretches.Skip(1))
            .Count(two => Distance(two.First.Claim, two.Second.Claim) > MinStretch);
        lock (stages)
        {
            var sum = stages.GetValueOrDefault(stage);
            var count = claims.Count > Neighbours ? claims.Count : 0;
            stages[stage] = new(
                sum.Reads + count,
                sum.Shifted + shifted,
                sum.Elsewhere + elsewhere,
                sum.Misjoins + misjoins
            );
        }
    }

    /// <summary>Where on the genome a read says that its contig starts, and on which strand.</summary>
    private Origin ClaimOf(PlacedRead read)
    {
        var origin = origins[read.Read]!.Value;
        var (first, isOpposite) = (read.IsReverse ? read.End : read.Start, origin.IsReverse != read.IsReverse);
        return origin with { Position = origin.Position + (isOpposite ? first : -first), IsReverse = isOpposite };
    }

    /// <summary>A circular replicon with its length, and the place and strand on it at which a read starts.</summary>
    internal readonly record struct Origin(string Replicon, int Length, int Position, bool IsReverse);

    private readonly record struct Tally(int Reads, int Shifted, int Elsewhere, int Misjoins);
}
