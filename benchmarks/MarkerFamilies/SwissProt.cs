using System.Text;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Input;
using Bwtbin.ProteinCluster.Profiles;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Benchmarks.MarkerFamilies;

/// <summary>An entry of Swiss-Prot, and its score under a profile.</summary>
internal readonly record struct Homolog(string Accession, byte[] Protein, int Score, bool IsInformational);

/// <summary>The proteins of swissprot.fa in a folder, with their Gene Ontology terms from go.tsv.</summary>
internal sealed class SwissProt
{
    // Translation, transcription, replication, and the making of RNAs and ribosomes. Their genes are seldom lost or
    // passed between species (Jain et al. 1999).
    private static readonly string[] InformationalTerms =
    [
        "GO:0006412", "GO:0006351", "GO:0006260", "GO:0008033", "GO:0006364", "GO:0042254", "GO:0006614",
        "GO:0006401", "GO:0015031",
    ];

    private readonly List<Homolog> entries = [];

    public SwissProt(string folder, RunContext run)
    {
        var informational = File.ReadLines(Path.Combine(folder, "go.tsv"))
            .Where(line => InformationalTerms.Any(line.Contains))
            .Select(line => line.Split('\t')[0])
            .ToHashSet();
        var counts = new double[Residues.Count];
        using var reader = new SequenceReader(Path.Combine(folder, "swissprot.fa"), LetterSet.Any, run);
        while (reader.MoveNext())
        {
            var codes = new byte[reader.Letters.Length];
            codes = codes[..Residues.Of(SequenceType.Protein).Encode(reader.Letters, codes)];
            Array.ForEach(codes, code => counts[code]++);
            var accession = Encoding.ASCII.GetString(reader.Header);
            entries.Add(new Homolog(accession, codes, 0, informational.Contains(accession)));
        }

        Background = Array.ConvertAll(counts, count => count / counts.Sum());
    }

    /// <summary>The frequency of each residue, by its code.</summary>
    public double[] Background { get; }

    /// <summary>By profile, the entries that it hits.</summary>
    public ILookup<int, Homolog> Search(WordIndex words, RunContext run)
    {
        var hits = new List<ProfileHit>[entries.Count];
        var searches = new ProfileSearch?[run.Threads];
        run.For(entries.Count, (thread, entry) =>
            hits[entry] = (searches[thread] ??= new ProfileSearch(words)).Find(entries[entry].Protein)
        );
        return entries
            .Zip(hits, (entry, own) => own.Select(hit => (hit.Profile, entry with { Score = hit.Alignment.Score })))
            .SelectMany(own => own)
            .ToLookup(hit => hit.Profile, hit => hit.Item2);
    }
}
