using Bwtbin.Binning.Bins;
using Bwtbin.Binning.Graph;
using Bwtbin.Binning.Strains;
using Bwtbin.Index.Execution;

namespace Bwtbin.Binning.Results;

/// <summary>Lists the strains of every bin, with their contigs and grades.</summary>
internal static class StrainDescriber
{
    public static List<Strain> Of(
        List<Species> all,
        List<BinSummary> bins,
        List<Contig> contigs,
        List<BinPileup> pileups,
        RunContext run
    )
    {
        var (ofBins, species) = (contigs.ToLookup(contig => contig.Bin), all.ToDictionary(one => one.Bin));
        List<Strain> strains =
        [
            .. bins.SelectMany(bin =>
                StrainsOf(bin, [.. ofBins[bin.Bin]], species.GetValueOrDefault(bin.Bin), pileups[bin.Bin - 1])
            ),
        ];
        var further = strains.Index().Where(strain => strain.Item.Number > 1).ToList();
        var annotations = BinAppraiser.Annotate(further.ConvertAll(strain => strain.Item.Contigs.ToList()), run);
        foreach (var ((i, strain), annotation) in further.Zip(annotations))
        {
            strains[i] = strain with { Grade = annotation.Grade, Annotation = annotation };
        }

        return strains;
    }

    private static IEnumerable<Strain> StrainsOf(
        BinSummary bin,
        List<Contig> contigs,
        Species? species,
        BinPileup pileup
    )
    {
        var deep = species?.Deep ?? [];
        var first = new Strain(bin.Bin, 1, 1, [.. bin.Samples.Select(sample => sample.Depth)], contigs, bin.Grade)
        {
            Annotation = bin.Annotation,
            Rare = species is null ? 0 : species.Strains.Count - Math.Max(1, deep.Count),
        };
        return species is { IsResolved: true } ? deep.Select(Own)
            : deep.Count > 1 ? [first with { Resolved = deep.Average(one => one.Resolved), Mixed = deep.Count }]
            : species is null && pileup.ShowsStrains ? [first with { Resolved = 0, Mixed = 2 }]
            : [first];

        Strain Own(FoundStrain found, int i)
        {
            var strain = first with { Number = i + 1, Resolved = found.Resolved, Depths = found.Depths };
            var own = found.Contigs.Select((contig, j) => ContigOf(contig, found.Places[j], i + 1, j + 1));
            return i == 0 ? strain : strain with { Contigs = [.. own] };
        }

        // Reads that fit several strains lie in the contigs of each, so those have no depth of their own.
        static Contig ContigOf(DraftContig contig, Placement place, int strain, int number) =>
            new(place.Bin, contig.Letters, contig.IsCircular, depths: [])
            {
                Strain = strain,
                Number = number,
                Confidence = place.Confidence,
                OtherBin = place.Other,
            };
    }
}
