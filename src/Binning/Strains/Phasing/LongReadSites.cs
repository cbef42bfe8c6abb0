using System.Runtime.InteropServices;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// The substitutions between the strains in some long reads, as split k-mers. Errors that recur, as at a methylated
/// motif, lie on one strand or fall on the reads at random. The alleles of strains go together along a read.
/// </summary>
internal sealed class LongReadSites
{
    // One hash in so many is tried first. Most bins have one strain, and need no more.
    private const int Probe = 16;

    // A site is set beside so many of those that follow it in a read.
    private const int Neighbours = 3;

    private readonly Dictionary<ulong, int> numbers;
    private readonly HashFilter filter = new(highestBits: 22);

    private LongReadSites(IEnumerable<ulong> sites)
    {
        numbers = sites.Order().Index().ToDictionary(site => site.Item, site => site.Index);
        foreach (var flanks in numbers.Keys)
        {
            filter.Add(new SplitKmer(flanks, 0, IsReverse: false).Hash);
        }
    }

    /// <summary>Each read's genotype, in the order of the reads.</summary>
    public Genotype[] OfReads { get; private set; } = [];

    /// <summary>The sites of a bin, or null if its reads show one strain.</summary>
    /// <param name="contigs">Its contigs.</param>
    /// <param name="reads">Its long reads.</param>
    /// <param name="isCopy">Whether a read is a further reading of a molecule.</param>
    /// <param name="run">How to run.</param>
    public static LongReadSites? Of(List<DraftContig> contigs, Texts reads, Func<int, bool> isCopy, RunContext run)
    {
        var molecules = reads with { Spell = (read, bases) => isCopy(read) ? [] : reads.Spell(read, bases) };
        var first = ulong.MaxValue / Probe;
        var found = SplitKmerTable.Sites(contigs, molecules, new HashRange(0, first), run);
        var length = contigs.Sum(contig => (long)contig.Length);
        if (2.0 * found.Count * Probe * Tuning.Strains.WindowOfLinked < Tuning.Strains.MinShareLinked * length)
        {
            return null;
        }

        var passes = (ulong)(1 + (length * SplitKmerTable.BytesPerBase / run.Memory.BufferBudget));
        for (ulong pass = 0, width = (ulong.MaxValue - first) / passes; pass < passes; pass++)
        {
            var most = pass + 1 < passes ? first + ((pass + 1) * width) : ulong.MaxValue;
            found.AddRange(
                SplitKmerTable.Sites(contigs, molecules, new HashRange(first + (pass * width) + 1, most), run)
            );
        }

        var (sites, alleles) = (new LongReadSites(found), new Sighting[reads.Count][]);
        var lists = run.ForEachWorker(() => new List<SplitKmer>());
        run.For(reads.Count, (worker, read) => alleles[read] = sites.AllelesIn(reads.Whole(read), lists[worker]));
        return sites.Keep(alleles, reads.Lengths, isCopy) ? sites : null;
    }

    /// <summary>The genotype of any sequence. It may have sites that no read's genotype has.</summary>
    public Genotype GenotypeOf(byte[] letters) => Genotype.Of(AllelesIn(letters, []).Select(seen => seen.Allele));

    /// <summary>By site, the first window of a sequence that has it.</summary>
    public Dictionary<int, int> WindowsIn(byte[] letters) =>
        AllelesIn(letters, [])
            .DistinctBy(seen => Genotype.SiteOf(seen.Allele))
            .ToDictionary(seen => Genotype.SiteOf(seen.Allele), seen => (int)seen.Window);

    /// <summary>By site, whether its alleles go with those of a neighbour.</summary>
    private static bool[] Linked(IEnumerable<int[]> reads, int[] commonest)
    {
        var tables = new Dictionary<(int, int), (int All, int One, int Other, int Both)>();
        foreach (var read in reads)
        {
            for (var i = 0; i < read.Length; i++)
            {
                foreach (var next in read.AsSpan(i + 1, Math.Min(Neighbours, read.Length - i - 1)))
                {
                    var (one, other) = (Math.Min(read[i], next), Math.Max(read[i], next));
                    var (x, y) = (IsCommonest(one), IsCommonest(other));
                    var pair = (Genotype.SiteOf(one), Genotype.SiteOf(other));
                    ref var sums = ref CollectionsMarshal.GetValueRefOrAddDefault(tables, pair, out _);
                    sums = (sums.All + 1, sums.One + x, sums.Other + y, sums.Both + (x * y));
                }
            }
        }

        var isLinked = new bool[commonest.Length];
        foreach (var ((one, other), (all, x, y, both)) in tables)
        {
            var covariance = ((double)all * both) - ((double)x * y);
            if (
                one != other
                && all >= Tuning.Strains.MinReadsOfLinkage
                && Math.Min(Math.Min(x, all - x), Math.Min(y, all - y)) >= Tuning.Strains.MinMolecules
                && covariance * covariance >= Tuning.Strains.MinLinkage * x * (all - x) * y * (all - y)
            )
            {
                isLinked[one] = isLinked[other] = true;
            }
        }

        return isLinked;

        int IsCommonest(int allele) => commonest[Genotype.SiteOf(allele)] == allele ? 1 : 0;
    }

    /// <summary>From left to right.</summary>
    private Sighting[] AllelesIn(byte[] letters, List<SplitKmer> kmers)
    {
        SplitKmer.Scan(letters, filter, kmers);
        var alleles = new List<Sighting>();
        foreach (var kmer in CollectionsMarshal.AsSpan(kmers))
        {
            if (numbers.TryGetValue(kmer.Flanks, out var site))
            {
                var window = (ushort)(kmer.Start / Tuning.Strains.WindowOfLinked);
                alleles.Add(new Sighting((site << Dna.CodeBits) | kmer.Middle, window, kmer.IsReverse));
            }
        }

        return [.. alleles];
    }

    /// <summary>Makes the genotypes of the alleles that can be trusted, and says whether those show strains.</summary>
    private bool Keep(Sighting[][] sightings, int[] lengths, Func<int, bool> isCopy)
    {
        var molecules = Enumerable.Range(0, sightings.Length).Where(read => !isCopy(read)).ToList();
        var byStrand = new int[2 * numbers.Count * Dna.Size];
        molecules.ForEach(read =>
            Array.ForEach(sightings[read], seen => byStrand[(2 * seen.Allele) + (seen.IsReverse ? 1 : 0)]++)
        );
        int[] counts = [.. byStrand.Chunk(2).Select(strands => IsBalanced(strands) ? strands.Sum() : 0)];
        var (isSolid, commonest) = (new bool[counts.Length], new int[numbers.Count]);
        foreach (var (site, own) in counts.Chunk(Dna.Size).Index())
        {
            var least = Math.Max(Tuning.Strains.MinMolecules, Tuning.Strains.MinFrequencyInLongReads * own.Sum());
            commonest[site] = (site * Dna.Size) + Array.IndexOf(own, own.Max());
            for (var code = 0; code < Dna.Size && own.Count(count => count >= least) > 1; code++)
            {
                isSolid[(site * Dna.Size) + code] = own[code] >= least;
            }
        }

        var alleles = Array.ConvertAll(
            sightings,
            read => read.Select(seen => seen.Allele).Where(allele => isSolid[allele]).ToArray()
        );
        var isLinked = Linked(molecules.Select(read => alleles[read]), commonest);

        // Where most sites are linked, the others just lack a neighbour that parts the same strains.
        var linked = isLinked.Count(one => one);
        var keepsAll = 2 * linked > commonest.Count(allele => isSolid[allele]);
        OfReads = Array.ConvertAll(alleles, read => Genotype.Of(read.Where(allele => keepsAll || IsLinked(allele))));
        var linkedBases = molecules.Sum(read =>
            (double)Tuning.Strains.WindowOfLinked
            * sightings[read].Where(seen => IsLinked(seen.Allele)).DistinctBy(seen => seen.Window).Count()
        );

        return linked >= Tuning.Strains.MinPrivateSites
            && linkedBases >= Tuning.Strains.MinShareLinked * molecules.Sum(read => (double)lengths[read]);

        static bool IsBalanced(int[] strands) => strands.Max() <= Tuning.Strains.MaxExcessOnOneStrand * strands.Min();

        bool IsLinked(int allele) => isLinked[Genotype.SiteOf(allele)];
    }

    /// <summary>An allele in a read, and the number of the window of the read that it lies in.</summary>
    private readonly record struct Sighting(int Allele, ushort Window, bool IsReverse);
}
