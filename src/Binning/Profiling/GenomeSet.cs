using System.IO.Hashing;
using System.Text;
using Bwtbin.Binning.Genes;
using Bwtbin.Binning.Sequences;
using Bwtbin.Index;
using Bwtbin.Index.Execution;
using Bwtbin.Index.Memory;
using Bwtbin.Index.Sequences;

namespace Bwtbin.Binning.Profiling;

/// <summary>A genome to measure samples against.</summary>
/// <param name="Name">Its name in the results.</param>
/// <param name="Path">Its FASTA file.</param>
public sealed record GenomeFile(string Name, string Path)
{
    /// <summary>The files of its further strains, from strain 2 on.</summary>
    public IReadOnlyList<string> Strains { get; init; } = [];
}

/// <summary>A genome that has been read.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Length">The letters of its own contigs.</param>
/// <param name="Contigs">Their numbers.</param>
/// <param name="Owners">The numbers of its strains among those of all genomes.</param>
/// <param name="Checksum">That of all its strains' names of contigs and letters.</param>
internal sealed record KnownGenome(string Name, int Length, Interval Contigs, Interval Owners, ulong Checksum);

/// <summary>Some genomes and their strains, in memory.</summary>
internal sealed class GenomeSet : IDisposable
{
    public GenomeSet(IReadOnlyList<GenomeFile> files, RunContext run)
    {
        using var scope = new DisposalScope();
        Contigs = scope.Add(new MappedContigs());
        foreach (var some in files.Chunk(run.Threads))
        {
            run.Report("reading the genomes", All.Count, files.Count);
            var read = new Genome[some.Length][];
            run.For(
                some.Length,
                i =>
                    read[i] = [
                        .. some[i]
                            .Strains.Prepend(some[i].Path)
                            .Select(path => Genome.Read(path, run with { Threads = 1 })),
                    ]
            );
            foreach (var (file, strains) in some.Zip(read))
            {
                Add(file, strains);
            }
        }

        scope.Transfer();
    }

    public MappedContigs Contigs { get; }

    public List<KnownGenome> All { get; } = [];

    /// <summary>Every strain of every genome, with its known bases. Strain 1 is the genome itself.</summary>
    public List<(int Genome, int Strain, long Known)> Owners { get; } = [];

    public byte[] LettersOf(KnownGenome genome)
    {
        var letters = new byte[genome.Length];
        for (var contig = genome.Contigs.Start; contig < genome.Contigs.End; contig++)
        {
            Contigs.Spell(contig, 0, letters.AsSpan(Contigs.All[contig].Start, Contigs.LengthOf(contig)));
        }

        return letters;
    }

    public void Dispose() => Contigs.Dispose();

    private void Add(GenomeFile file, Genome[] strains)
    {
        var (hash, firstContig, firstOwner) = (new XxHash3(), Contigs.All.Count, Owners.Count);
        foreach (var (number, strain) in strains.Index())
        {
            if (strain.Length > int.MaxValue)
            {
                throw new InvalidInputException($"{file.Path} has over 2 Gbp. Give each genome a file of its own.");
            }

            strain.RequireDistinctNames(number == 0 ? file.Path : file.Strains[number - 1]);
            foreach (var (name, letters, _) in strain.Sequences)
            {
                hash.Append(Encoding.UTF8.GetBytes($">{name}\n"));
                hash.Append(letters.Span);
                Contigs.Add(name, Owners.Count, letters.Span);
            }

            Owners.Add(
                (
                    All.Count,
                    number + 1,
                    Math.Max(1, strain.Length - strain.Sequences.Sum(own => own.Letters.Span.Count(Dna.Unknown)))
                )
            );
        }

        var own = new Interval(firstContig, firstContig + strains[0].Sequences.Count);
        All.Add(
            new KnownGenome(
                file.Name,
                (int)strains[0].Length,
                own,
                new Interval(firstOwner, Owners.Count),
                hash.GetCurrentHashAsUInt64()
            )
        );
    }
}
