using Bwtbin.Binning.Graph;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>A position at which some sample's reads have another base than the contig.</summary>
/// <param name="Contig">The contig's name.</param>
/// <param name="Position">From 1.</param>
/// <param name="Bases">The contig's base, and then the others that are called in any sample.</param>
/// <param name="Samples">Those with five reads or more there, in order.</param>
public sealed record Variant(string Contig, int Position, string Bases, IReadOnlyList<SampleAlleles> Samples);

/// <summary>One sample's reads at a <see cref="Variant"/>.</summary>
/// <param name="Sample">Its number, from 0.</param>
/// <param name="Commonest">The place of its commonest base among the variant's, from 0.</param>
/// <param name="Depth">Its reads with any base.</param>
/// <param name="Reads">Those with each of the variant's bases.</param>
public readonly record struct SampleAlleles(int Sample, int Commonest, int Depth, IReadOnlyList<int> Reads);

/// <summary>The strains of a bin in one sample.</summary>
/// <param name="Strains">
/// Their numbers, from 1 for the first that any sample has alone. A mixture has those that it shares with other
/// samples, or else a number of its own. There is none if under a quarter of the bin can be compared.
/// </param>
/// <param name="IsMixed">Whether its reads have two bases at one covered position in a thousand or more.</param>
public readonly record struct SampleStrains(IReadOnlyList<int> Strains, bool IsMixed);

/// <summary>How each sample's reads cover the contigs of one bin, and where they differ from those.</summary>
public sealed class BinPileup
{
    // Collapsed repeats and the reads of relatives give fewer mixed positions than one in so many.
    private const int BasesPerMixedSite = 1000;

    private readonly long[] starts;

    internal BinPileup(int bin, (string Name, int Length)[] contigs, SamplePileup[] samples)
    {
        (Bin, Contigs, Samples) = (bin, contigs, samples);
        starts = new long[contigs.Length + 1];
        foreach (var (i, contig) in contigs.Index())
        {
            starts[i + 1] = starts[i] + contig.Length;
        }
    }

    /// <summary>The bin's number.</summary>
    public int Bin { get; }

    /// <summary>Its contigs, in the order of their file.</summary>
    public IReadOnlyList<(string Name, int Length)> Contigs { get; }

    /// <summary>The samples that cover any of it, in order.</summary>
    internal SamplePileup[] Samples { get; }

    /// <summary>
    /// Whether some sample's reads differ from the contigs as often as a second strain would make them.
    /// </summary>
    internal bool ShowsStrains =>
        Array.Exists(Samples, own =>
            own.CoveredBases >= StrainComparison.MinComparedFraction * starts[^1]
            && (long)own.Sites.Count(site => site.Called != 1 << site.Own) * BasesPerMixedSite >= own.CoveredBases
        );

    /// <summary>Compares two samples, given by their numbers from 0.</summary>
    public StrainComparison Compare(int sample, int other) => StrainComparison.Of(Of(sample), Of(other), starts[^1]);

    /// <summary>Compares each two of so many samples, in order.</summary>
    public IEnumerable<(int Sample, int Other, StrainComparison Comparison)> CompareAll(int samples, RunContext run)
    {
        for (var sample = 0; sample < samples; sample++)
        {
            var row = new StrainComparison[samples - sample - 1];
            run.For(row.Length, i => row[i] = Compare(sample, sample + 1 + i));
            foreach (var (i, comparison) in row.Index())
            {
                yield return (sample, sample + 1 + i, comparison);
            }
        }
    }

    /// <summary>The strains in each of the first so many samples.</summary>
    public IReadOnlyList<SampleStrains> Strains(int samples)
    {
        var strains = Enumerable.Repeat(new SampleStrains([], IsMixed: false), samples).ToArray();
        var founders = new List<int>();
        var deep = Samples.Where(own =>
            own.Sample < samples && own.CoveredBases >= StrainComparison.MinComparedFraction * starts[^1]
        );
        foreach (var own in deep.OrderBy(IsMixed).ThenByDescending(own => own.CoveredBases < starts[^1] / 2 ? 0 : 1))
        {
            var isMixed = IsMixed(own);
            var verdicts = founders.ConvertAll(founder =>
                !isMixed && StrainComparison.AreFarApart(Of(founder), own, starts[^1])
                    ? false
                    : Compare(founder, own.Sample).SharesStrain
            );
            var shared = Enumerable.Range(1, founders.Count).Where(number => verdicts[number - 1] == true);
            List<int> numbers = [.. shared.Take(isMixed ? founders.Count : 1)];
            if (verdicts.TrueForAll(shares => shares == false))
            {
                founders.Add(own.Sample);
                numbers.Add(founders.Count);
            }

            strains[own.Sample] = new SampleStrains(numbers, isMixed);
        }

        return strains;

        static bool IsMixed(SamplePileup own) =>
            (long)own.Sites.Count(site => site.IsMixed) * BasesPerMixedSite >= own.CoveredBases;
    }

    /// <summary>The substitutions, from left to right. Indels are not called.</summary>
    public IEnumerable<Variant> Variants()
    {
        var sites = Samples.SelectMany(own => own.Sites, (own, site) => (own.Sample, Site: site));
        foreach (var column in sites.GroupBy(one => one.Site.Position).OrderBy(column => column.Key))
        {
            var (contig, own) = (ContigAt(column.Key), (int)column.First().Site.Own);
            var called = column.Aggregate(0, (bits, one) => bits | one.Site.Called);
            List<int> codes =
            [
                own,
                .. Enumerable.Range(0, Dna.Size).Where(code => code != own && ((called >> code) & 1) != 0),
            ];
            yield return new Variant(
                Contigs[contig].Name,
                (int)(column.Key - starts[contig]) + 1,
                string.Concat(codes.Select(code => (char)Dna.LetterOf(code))),
                [
                    .. column.Select(one =>
                        new SampleAlleles(
                            one.Sample,
                            codes.IndexOf(one.Site.Commonest),
                            one.Site.Depth,
                            codes.ConvertAll(code => one.Site[code])
                        )
                    ),
                ]
            );
        }
    }

    /// <summary>
    /// The bin's contigs with one sample's commonest bases, and with N where it has under five reads.
    /// </summary>
    /// <param name="sample">Its number, from 0.</param>
    /// <param name="genome">The bin's FASTA file, as it was written.</param>
    /// <param name="run">How to run.</param>
    /// <exception cref="InvalidInputException">The file has other contigs.</exception>
    public IEnumerable<(string Name, byte[] Letters)> Consensus(int sample, string genome, RunContext run)
    {
        var (own, stretch, site) = (Of(sample), 0, 0);
        using var reader = new SequenceReader(genome, LetterSet.Nucleotides, run);
        foreach (var (i, (name, length)) in Contigs.Index())
        {
            var isKnown = reader.MoveNext() && reader.Letters.Length == length;
            var letters = Enumerable.Repeat(Dna.Unknown, length).ToArray();
            for (; isKnown && stretch < own.Covered.Length && own.Covered[stretch].Start < starts[i + 1]; stretch++)
            {
                var start = (int)(own.Covered[stretch].Start - starts[i]);
                var end = (int)(own.Covered[stretch].End - starts[i]);
                reader.Letters[start..end].CopyTo(letters.AsSpan(start));
            }

            for (; isKnown && site < own.Sites.Length && own.Sites[site].Position < starts[i + 1]; site++)
            {
                ref var letter = ref letters[own.Sites[site].Position - starts[i]];
                isKnown = Dna.CodeOf(letter) == own.Sites[site].Own || !Dna.Bases.Contains(letter);
                letter = Dna.LetterOf(own.Sites[site].Commonest);
            }

            yield return isKnown
                ? (name, letters)
                : throw new InvalidInputException(
                    $"{genome} does not have {name} as 'bin' wrote it. Bin the reads again."
                );
        }
    }

    /// <summary>That of a bin, from those of its contigs.</summary>
    internal static BinPileup Of(int bin, List<(string Name, int Length, SamplePileup[] Samples)> contigs)
    {
        long end = 0;
        var samples = SamplePileup.Joined(contigs.Select(one => ((end += one.Length) - one.Length, one.Samples)));
        return new BinPileup(bin, [.. contigs.Select(one => (one.Name, one.Length))], samples);
    }

    private int ContigAt(long position) =>
        BinarySearch.FirstFailing(Contigs.Count, contig => starts[contig + 1] <= position);

    private SamplePileup Of(int sample) => Array.Find(Samples, own => own.Sample == sample) ?? new(sample, [], []);
}
