using System.Runtime.InteropServices;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Mapping;
using Bwtbin.Binning.Sequences;
using Bwtbin.Binning.Tunings;
using Bwtbin.Index;
using Bwtbin.Index.Reads;
using Bwtbin.Index.Sequences;
using MathNet.Numerics.Distributions;

namespace Bwtbin.Binning.Strains;

/// <summary>
/// Aligns the short reads of a contig, and finds where strains may differ. It counts molecules: overlapping mates are
/// one, and so are PCR copies. An allele must have been read on both strands, wherever the reads have both. Each thread
/// needs its own.
/// </summary>
/// <param name="all">The reads.</param>
/// <param name="sampleOf">Each read's sample.</param>
internal sealed class SiteCaller(ReadLetters all, Func<int, int> sampleOf)
{
    private readonly ReadMapper mapper = new(all, spacing: 1);
    private readonly byte[] room = new byte[ReadKind.LongRead];
    private readonly List<Difference> differences = [];

    public ContigSites Of(DraftContig contig)
    {
        var molecules = Align(contig);
        var sites = SitesIn(molecules, contig.Length);
        var (calls, fragments) = (new List<Call>(), new Fragment[molecules.Count]);
        foreach (var (i, (one, other, isCopy)) in molecules.Index())
        {
            var (first, span) = (calls.Count, one.Place.Span.Hull(other.Place.Span));
            var site = BinarySearch.FirstFailing(sites.Length, site => sites[site].Position < span.Start);
            for (; site < sites.Length && sites[site].Position < span.End; site++)
            {
                var (own, mate) = (Has(one, sites[site]), Has(other, sites[site]));
                if ((own ?? mate) is { } has && has == (mate ?? own))
                {
                    calls.Add(new Call(site, has));
                }
            }

            var (read, mateRead) = (one.Place.Read, other.Place.Read);
            fragments[i] = new Fragment(read, mateRead, sampleOf(read), span, new(first, calls.Count), isCopy);
        }

        return new ContigSites(contig.Length, sites, fragments, [.. calls]);
    }

    private List<Molecule> Align(DraftContig contig)
    {
        differences.Clear();
        mapper.Restart(contig.Letters, contig.Kind.Shift);
        var (molecules, waiting) = (new List<Molecule>(), new Dictionary<int, int>());
        foreach (var (i, read) in contig.Reads.Index())
        {
            all.Prefetch(contig.Reads, i);
            if (read.IsBorrowed || all.IsLong(read.Read))
            {
                continue;
            }

            var reading = Align(read, contig.Length);
            if (
                waiting.Remove(all.MateOf(read.Read), out var first)
                && read.Start - molecules[first].One.Place.End <= ReadKind.LongRead
            )
            {
                molecules[first] = molecules[first] with { Other = reading };
            }
            else
            {
                waiting[read.Read] = molecules.Count;
                molecules.Add(new Molecule(reading, reading, IsCopy: false));
            }
        }

        var seen = new HashSet<(int, int, int)>();
        foreach (ref var molecule in CollectionsMarshal.AsSpan(molecules))
        {
            var (one, other) = (molecule.One.Place.Pose.Bits, molecule.Other.Place.Pose.Bits);
            var ends = (sampleOf(molecule.One.Place.Read), Math.Min(one, other), Math.Max(one, other));
            molecule = molecule with { IsCopy = !seen.Add(ends) };
        }

        return molecules;
    }

    private Reading Align(PlacedRead read, int length)
    {
        if (mapper.Align(read) is not { } aligned)
        {
            return new Reading(read, default, default);
        }

        var (first, block, flank) = (differences.Count, aligned.Blocks[0], Tuning.Strains.MinFlank);
        var levels = all.LevelsOf(read, room);
        foreach (var other in aligned.Blocks)
        {
            block = other.OnRead.Length > block.OnRead.Length ? other : block;
        }

        if (Math.Min(block.OnRead.Start, block.OnContig.Start) >= flank)
        {
            differences.Add(new Difference(new Site(block.OnContig.Start, Allele.Enters), IsSure: true));
        }

        var last = new Edit(-1, -1, 1, 1);
        foreach (var edit in aligned.Edits)
        {
            var goesOn = (edit.Query, edit.Target) == (last.Query + last.QueryBases, last.Target + last.TargetBases);
            var allele =
                edit.QueryBases == 0 ? Allele.Deletion
                : edit.TargetBases == 0 ? Allele.Insertion
                : (Allele)Dna.CodeOf(aligned.Letters[edit.Query]);
            var isSure =
                allele > Allele.T
                || (levels[edit.Query] < Qualities.Poor && aligned.Letters[edit.Query] != Dna.Unknown);
            if (
                block.OnContig.Holds(edit.Target)
                && !(goesOn && allele > Allele.T && last.QueryBases != last.TargetBases)
            )
            {
                differences.Add(new Difference(new Site(edit.Target, allele), isSure));
            }

            last = edit;
        }

        if (Math.Min(levels.Length - block.OnRead.End, length - block.OnContig.End) >= flank)
        {
            differences.Add(new Difference(new Site(block.OnContig.End - 1, Allele.Leaves), IsSure: true));
        }

        return new Reading(read, block.OnContig, new Interval(first, differences.Count));
    }

    private Site[] SitesIn(List<Molecule> molecules, int length)
    {
        // A key of a site, and below it whether the read is reversed.
        var (votes, depths, reversed) = (new List<long>(), new int[length + 1], new int[length + 1]);
        foreach (var (one, other, _) in molecules.Where(molecule => !molecule.IsCopy))
        {
            Vote(one, counted: default);
            Vote(other, counted: one.Aligned);
        }

        votes.Sort();
        for (var i = 1; i < depths.Length; i++)
        {
            (depths[i], reversed[i]) = (depths[i] + depths[i - 1], reversed[i] + reversed[i - 1]);
        }

        // What only one molecule has is an error, which makes any of three other bases.
        var alone = votes.Where((vote, i) => !IsShared(i) && !IsShared(i + 1) && Site.Of(vote >> 1).IsSubstitution);
        var errorRate = (alone.Count() + 1) / (Dna.Size - 1.0) / Math.Max(1, depths.Sum(depth => (long)depth));
        var sites = new List<Site>();
        for (int first = 0, end = 1; first < votes.Count; first = end++)
        {
            for (; end < votes.Count && votes[end] >> 1 == votes[first] >> 1; end++) { }

            var site = Site.Of(votes[first] >> 1);
            var least = Math.Max(Tuning.Strains.MinMolecules, Tuning.Strains.MinFrequency * depths[site.Position]);
            var onOtherStrand =
                (votes[first] & 1) == 0 ? reversed[site.Position] : depths[site.Position] - reversed[site.Position];
            var isOnBoth = votes[first] != votes[end - 1] || onOtherStrand < least;
            if (end - first >= least && isOnBoth && !MayBeErrors(end - first, depths[site.Position]))
            {
                sites.Add(site);
            }
        }

        return [.. sites];

        bool IsShared(int i) => i > 0 && i < votes.Count && votes[i] >> 1 == votes[i - 1] >> 1;

        bool MayBeErrors(int count, int depth) =>
            1 - Poisson.CDF(errorRate * Math.Max(1, depth), count - 1) > Tuning.Strains.MaxChanceOfErrors;

        static void Cover(int[] changes, Interval bases, Interval except)
        {
            changes[bases.Start]++;
            changes[bases.End]--;
            changes[except.Start]--;
            changes[except.End]++;
        }

        void Vote(Reading reading, Interval counted)
        {
            var both = reading.Aligned.Within(counted) is { Length: > 0 } overlap ? overlap : default;
            Cover(depths, reading.Aligned, both);
            Cover(reversed, reading.Place.IsReverse ? reading.Aligned : both, both);
            foreach (var (site, isSure) in DifferencesOf(reading))
            {
                if (isSure && !counted.Holds(site.Position))
                {
                    votes.Add((site.Key << 1) | (reading.Place.IsReverse ? 1L : 0));
                }
            }
        }
    }

    /// <summary>Null if the read does not tell.</summary>
    private bool? Has(Reading reading, Site site)
    {
        if (!reading.Aligned.Holds(site.Position))
        {
            return null;
        }

        foreach (var (own, isSure) in DifferencesOf(reading))
        {
            if (own == site || (own.Position == site.Position && !isSure))
            {
                return own == site ? true : null;
            }
        }

        return site.IsSubstitution || reading.Aligned.Widened(-Tuning.Strains.MinFlank).Holds(site.Position)
            ? false
            : null;
    }

    private ReadOnlySpan<Difference> DifferencesOf(Reading reading) =>
        CollectionsMarshal.AsSpan(differences)[reading.Differences.Start..reading.Differences.End];

    private readonly record struct Difference(Site Site, bool IsSure);

    /// <summary>A read, the bases of the contig that it aligns with, and which differences are its own.</summary>
    private readonly record struct Reading(PlacedRead Place, Interval Aligned, Interval Differences);

    /// <summary>A read without its mate is both readings.</summary>
    private readonly record struct Molecule(Reading One, Reading Other, bool IsCopy);
}
