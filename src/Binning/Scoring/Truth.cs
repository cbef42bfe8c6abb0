using Bwtbin.Index;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Scoring;

/// <summary>The species that each read really comes from. A read of unknown species counts in no measure.</summary>
public sealed class Truth
{
    private readonly IReadOnlyList<string> names;
    private readonly List<int>[] members;

    /// <summary>Takes each read's species as an index into <paramref name="names"/>, or −1 if it is unknown.</summary>
    public Truth(IReadOnlyList<string> names, ReadOnlySpan<int> speciesOfReads)
    {
        this.names = names;
        members = [.. names.Select(_ => new List<int>())];
        for (var read = 0; read < speciesOfReads.Length; read++)
        {
            if (speciesOfReads[read] >= 0)
            {
                members[speciesOfReads[read]].Add(read);
            }
        }
    }

    /// <summary>The reads whose species is known.</summary>
    public int KnownReads => members.Sum(reads => reads.Count);

    /// <summary>
    /// The species of an index's reads, from a table of names and species. A name without /1 or /2 is both mates'.
    /// </summary>
    /// <exception cref="InvalidInputException">The table is faulty, or names none of the reads.</exception>
    public static Truth Read(string path, ReadIndex index, RunContext? run = null)
    {
        run = (run ?? new()).ForStage(LabelTable.NeedFor(index.Summary));
        var table = LabelTable.Read(path, run.Warn);
        var species = new int[index.Summary.Reads];
        index.VisitReadNames((name, read) => species[read] = table.LabelOf(name));
        var truth = new Truth(table.Labels, species);
        if (truth.KnownReads == 0)
        {
            throw new InvalidInputException(
                $"{path} names none of the reads, the first of which is "
                    + $"'{index.ReadNames().FirstOrDefault()}'. Its first column must be the read's name."
            );
        }

        if (truth.KnownReads < species.Length)
        {
            run.Warn($"{species.Length - truth.KnownReads:N0} reads are not in {path}, and are not scored.");
        }

        return truth;
    }

    /// <summary>Scores bins or components of the same reads.</summary>
    public BinScore Score(Partition bins) => Score(bins.Labels, bins.Count);

    internal BinScore Score(ReadOnlySpan<int> labels, int bins)
    {
        var sizes = new int[bins + 1];
        var commonest = new int[bins + 1];
        var cells = new int[bins + 1];
        var fullest = new (int Bin, int Reads)[names.Count];
        double pairsTogether = 0,
            pairsOfSpecies = 0;
        foreach (var (species, reads) in members.Index())
        {
            foreach (var read in reads)
            {
                cells[labels[read]]++;
            }

            pairsOfSpecies += Pairs(reads.Count - cells[0]);
            cells[0] = 0;
            foreach (var read in reads)
            {
                var bin = labels[read];
                var cell = cells[bin];
                if (cell > 0)
                {
                    sizes[bin] = sizes[bin] + cell;
                    commonest[bin] = Math.Max(commonest[bin], cell);
                    cells[bin] = 0;
                    fullest[species] = cell > fullest[species].Reads ? (bin, cell) : fullest[species];
                    pairsTogether += Pairs(cell);
                }
            }
        }

        var binned = sizes.Sum();
        var sought = Enumerable.Range(0, names.Count).Where(species => !SpeciesScore.IsRare(names[species])).ToList();
        return new BinScore(
            Fraction(commonest.Sum(), binned),
            Fraction(sought.Sum(species => fullest[species].Reads), sought.Sum(species => members[species].Count)),
            AdjustedRandIndex(pairsTogether, sizes.Sum(Pairs), pairsOfSpecies, Pairs(binned)),
            Fraction(binned, KnownReads),
            [
                .. fullest
                    .Select(
                        (best, species) =>
                            new SpeciesScore(
                                names[species],
                                members[species].Count,
                                best.Bin,
                                Fraction(best.Reads, members[species].Count),
                                Fraction(best.Reads, sizes[best.Bin])
                            )
                    )
                    .Where(score => score.Reads > 0)
                    .OrderByDescending(score => score.Reads),
            ]
        );
    }

    private static double Fraction(int part, int whole) => (double)part / Math.Max(1, whole);

    private static double Pairs(int count) => count * (count - 1.0) / 2;

    // Hubert and Arabie 1985.
    private static double AdjustedRandIndex(double together, double ofBins, double ofSpecies, double all)
    {
        var expected = ofBins / all * ofSpecies;
        var best = (ofBins + ofSpecies) / 2;
        return all == 0 ? 0
            : best == expected ? 1
            : (together - expected) / (best - expected);
    }
}
