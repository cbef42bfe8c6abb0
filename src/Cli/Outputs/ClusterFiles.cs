using System.IO.Hashing;
using System.Text;
using Bwtbin.Cli.Terminal;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Outputs;

/// <summary>The files of one level of clusters, as MMseqs2 and CD-HIT write them.</summary>
internal sealed class ClusterFiles(OutputFolder folder, string prefix, bool withClstr)
{
    private readonly TableWriter pairs = folder.Table($"{prefix}_cluster.tsv");
    private readonly TableWriter representatives = folder.Table($"{prefix}_rep_seq.fasta");
    private readonly TableWriter all = folder.Table($"{prefix}_all_seqs.fasta");
    private readonly TableWriter? clstr = withClstr ? folder.Table($"{prefix}.clstr") : null;

    public static void WarnOfRepeatedIds(SequenceSet sequences, Invocation call)
    {
        var seen = new HashSet<UInt128>(sequences.Count);
        var repeats = Enumerable
            .Range(0, sequences.Count)
            .Where(record => !seen.Add(XxHash128.HashToUInt128(sequences.IdOf(record))))
            .ToList();
        if (repeats.Count > 0)
        {
            call.Warn(
                $"{repeats.Count:N0} records repeat an earlier ID, "
                    + $"first '{Encoding.UTF8.GetString(sequences.IdOf(repeats[0]))}'. "
                    + "All are kept, but the table cannot tell them apart."
            );
        }
    }

    public void Write(SequenceSet sequences, Clustering level)
    {
        foreach (var (number, cluster) in level.Clusters.Index())
        {
            var representative = sequences.IdOf(cluster[0].Record);
            representatives.Fasta(sequences.HeaderOf(cluster[0].Record), sequences.LettersOf(cluster[0].Record));
            all.Write(">"u8);
            all.Line(representative);
            clstr?.Line($">Cluster {number}");
            foreach (var (place, member) in cluster.Index())
            {
                pairs.Write(representative);
                pairs.Write("\t"u8);
                pairs.Line(sequences.IdOf(member.Record));
                all.Fasta(sequences.HeaderOf(member.Record), sequences.LettersOf(member.Record));
                WriteClstr(place, member, sequences.IdOf(member.Record), level.Type == SequenceType.Protein);
            }
        }
    }

    private void WriteClstr(int place, ClusterMember member, ReadOnlySpan<byte> id, bool isProtein)
    {
        clstr?.Write(Encoding.ASCII.GetBytes($"{place}\t{member.Length}{(isProtein ? "aa" : "nt")}, >"));
        clstr?.Write(id);
        clstr?.Line(
            place == 0
                ? "... *"
                : $"... at {(isProtein ? "" : member.IsReversed ? "-/" : "+/")}{100 * member.Identity:F2}%"
        );
    }
}
