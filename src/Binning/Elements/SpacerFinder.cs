using System.Text;
using Bwtbin.Binning.Genes;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Elements;

/// <summary>
/// Gathers the spacers of the arrays in the contigs, and then those that follow the same repeats in the reads. An array
/// is a heap of repeats, so it often does not assemble; but in the index each of its spacers is a short walk from the
/// repeat.
/// </summary>
internal static class SpacerFinder
{
    // A walk starts with so many last bases of a repeat, and ends at so many of its first.
    private const int Anchor = 20;
    private const int Landing = 12;

    // One read alone may have an error.
    private const int MinReads = 2;

    // A repeat that leads to more strings than this is a simple one.
    private const int MaxSteps = 500_000;

    // A contig is mostly binned by its arrays, and so at random, unless it has so many other bases.
    private const int MinFlank = 1500;

    // Spacers that share so many bases are one, with an error or with other bounds.
    private const int SharedByOne = 14;

    public static List<Spacer> Of(List<Member> members, BidirectionalBwt? bwt, RunContext run)
    {
        var contigs = members
            .SelectMany(member => member.Contigs, (member, contig) => (Member: member, Contig: contig))
            .ToList();
        var arrays = new List<CrisprArray>[contigs.Count];
        run.For(
            arrays.Length,
            i =>
            {
                run.Report("finding CRISPR spacers", i, arrays.Length);
                arrays[i] = CrisprArrays.In(contigs[i].Contig.Letters.Span);
            }
        );
        var cells = contigs
            .Select(
                (own, i) =>
                    own.Member.IsCell
                    && own.Contig.Letters.Length - arrays[i].Sum(array => array.Bases.Length) >= MinFlank
                        ? own.Member.Bin
                        : 0
            )
            .ToList();
        var repeats = arrays.SelectMany(own => own, (_, array) => array.Repeat).DistinctBy(CoreOf).ToList();
        var owners = OwnersOf(repeats, contigs.ConvertAll(own => own.Contig), cells, run);
        var ofReads = new List<string>[repeats.Count];
        run.For(repeats.Count, i => ofReads[i] = bwt is null ? [] : After(repeats[i], bwt));

        var assembled =
            from own in contigs.Index()
            from array in arrays[own.Index]
            from bases in array.Spacers
            let bin = own.Item.Member.IsElement ? own.Item.Member.Bin
            : cells[own.Index] > 0 ? cells[own.Index]
            : owners[CoreOf(array.Repeat)]
            select new Spacer(
                Encoding.ASCII.GetString(own.Item.Contig.Letters.Span[bases]),
                array.Repeat,
                bin,
                own.Item.Contig.Name
            );
        var walked = repeats
            .Zip(ofReads)
            .SelectMany(
                own => own.Second,
                (own, spacer) => new Spacer(spacer, own.First, owners[CoreOf(own.First)], null)
            );
        return
        [
            .. Distinct(assembled.OrderBy(spacer => spacer.Bin == 0).Concat(walked))
                .OrderBy(spacer => (spacer.Bin == 0, spacer.Bin)),
        ];
    }

    /// <summary>The strings that lie between two copies of a repeat in several reads, the commonest first.</summary>
    public static List<string> After(string repeat, BidirectionalBwt bwt)
    {
        var found = new List<(string Spacer, long Reads)>();
        var (pending, landing) = (
            new Stack<(string Walked, BiInterval Rows)>([("", bwt.Find(repeat.AsSpan(^Anchor..)))]),
            repeat[..Landing]
        );
        for (var steps = 0; pending.TryPop(out var walk); steps++)
        {
            if (steps == MaxSteps)
            {
                return [];
            }

            if (walk.Walked.EndsWith(landing, StringComparison.Ordinal))
            {
                found.AddRange(
                    walk.Walked.Length >= CrisprArrays.MinSpacer + Landing
                        ? [(walk.Walked[..^Landing], walk.Rows.Size)]
                        : []
                );
            }
            else if (walk.Walked.Length < CrisprArrays.MaxSpacer + Landing)
            {
                foreach (var (next, rows) in bwt.EnumerateRight(walk.Rows).Where(own => own.Interval.Size >= MinReads))
                {
                    pending.Push((walk.Walked + (char)Dna.LetterOf((int)next), rows));
                }
            }
        }

        return [.. found.OrderByDescending(own => own.Reads).Select(own => own.Spacer)];
    }

    private static ulong Canonical(ulong word, int length) => Math.Min(word, Dna.ReverseComplement(word, length));

    /// <summary>The middle of a repeat, which is the same on either strand if its length is even.</summary>
    private static ulong CoreOf(string repeat) =>
        Canonical(Dna.Pack(Encoding.ASCII.GetBytes(repeat, (repeat.Length - Anchor) / 2, Anchor)), Anchor);

    /// <summary>By the core of each repeat, the one genome that has it; or 0.</summary>
    private static Dictionary<ulong, int> OwnersOf(
        List<string> repeats,
        List<NamedSequence> contigs,
        List<int> cells,
        RunContext run
    )
    {
        var cores = repeats.Select(CoreOf).ToHashSet();
        var mayBeCore = new bool[ushort.MaxValue + 1];
        foreach (var core in cores)
        {
            mayBeCore[(ushort)core] = mayBeCore[(ushort)Dna.ReverseComplement(core, Anchor)] = true;
        }

        var found = new List<ulong>[contigs.Count];
        run.For(
            found.Length,
            i =>
            {
                (found[i], var word) = ([], 0UL);
                foreach (var letter in cells[i] > 0 && cores.Count > 0 ? contigs[i].Letters.Span : [])
                {
                    word = Dna.Next(word, Dna.CodeOf(letter), Anchor);
                    if (mayBeCore[(ushort)word] && cores.Contains(Canonical(word, Anchor)))
                    {
                        found[i].Add(Canonical(word, Anchor));
                    }
                }
            }
        );
        var bins = found
            .Zip(cells)
            .SelectMany(own => own.First, (own, core) => (core, own.Second))
            .Distinct()
            .ToLookup(own => own.core, own => own.Second);
        return cores.ToDictionary(core => core, core => bins[core].Count() == 1 ? bins[core].First() : 0);
    }

    /// <summary>Leaves out a spacer that an earlier one of its bin has, and one of no bin that any has.</summary>
    private static IEnumerable<Spacer> Distinct(IEnumerable<Spacer> spacers)
    {
        var seen = new HashSet<(int Bin, ulong Word)>();
        foreach (var spacer in spacers)
        {
            var letters = Encoding.ASCII.GetBytes(spacer.Sequence);
            var words = Enumerable
                .Range(0, letters.Length + 1 - SharedByOne)
                .Select(start => Canonical(Dna.Pack(letters.AsSpan(start, SharedByOne)), SharedByOne))
                .ToList();
            if (!words.Exists(word => seen.Contains((spacer.Bin, word))))
            {
                seen.UnionWith(words.SelectMany(word => new[] { (spacer.Bin, word), (0, word) }));
                yield return spacer;
            }
        }
    }
}
