using System.IO.Hashing;
using System.Text;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Execution;
using Bwtbin.ProteinCluster;
using Bwtbin.ProteinCluster.Sequences;

namespace Bwtbin.Cli.Outputs;

/// <summary>The files of one level of clusters, as MMseqs2 and CD-HIT write them.</summary>
internal sealed class ClusterFiles(OutputFolder folder, string prefix, ClusterStyle style)
{
    private readonly TableWriter pairs = folder.Table($"{prefix}_cluster.tsv");
    private readonly TableWriter representatives = folder.Table($"{prefix}_rep_seq.fasta");
    private readonly TableWriter all = folder.Table($"{prefix}_all_seqs.fasta");
    private readonly TableWriter? clstr = style.WithClstr ? folder.Table($"{prefix}.clstr") : null;

    public static void WarnOfRepeatedIds(SequenceSet sequences, ClusterStyle style, Invocation call)
    {
        var seen = new HashSet<UInt128>(sequences.Count);
        var repeats = Enumerable
            .Range(0, sequences.Count)
            .Where(record => !seen.Add(XxHash128.HashToUInt128(style.IdOf(sequences, record))))
            .ToList();
        if (repeats.Count > 0)
        {
            call.Warn(
                $"{repeats.Count:N0} records repeat an earlier ID, "
                    + $"first '{Encoding.UTF8.GetString(style.IdOf(sequences, repeats[0]))}'. "
                    + "All are kept, but the table cannot tell them apart."
            );
        }
    }

    /// <summary>The largest file is written beside the others.</summary>
    public void Write(SequenceSet sequences, Clustering level, RunContext run)
    {
        var largest = run.Threads > 1 ? Task.Run(() => WriteAll(sequences, level)) : null;
        try
        {
            WriteRest(sequences, level);
        }
        finally
        {
            largest?.GetAwaiter().GetResult();
        }

        if (largest is null)
        {
            WriteAll(sequences, level);
        }
    }

    private void WriteAll(SequenceSet sequences, Clustering level)
    {
        foreach (var cluster in level.Clusters)
        {
            all.Write(">"u8);
            all.Line(style.IdOf(sequences, cluster[0].Record));
            foreach (var member in cluster)
            {
                all.Fasta(sequences.HeaderOf(member.Record), sequences.LettersOf(member.Record));
            }
        }
    }

    private void WriteRest(SequenceSet sequences, Clustering level)
    {
        foreach (var (number, cluster) in level.Clusters.Index())
        {
            var header = sequences.HeaderOf(cluster[0].Record);
            representatives.Fasta(
                style.WritesSizes ? Abundance.With(header, cluster.Sum(SizeOf)) : header,
                sequences.LettersOf(cluster[0].Record)
            );
            clstr?.Line($">Cluster {number}");
            foreach (var (place, member) in cluster.Index())
            {
                pairs.Write(style.IdOf(sequences, cluster[0].Record));
                pairs.Write("\t"u8);
                pairs.Line(style.IdOf(sequences, member.Record));
                WriteClstr(place, member, style.IdOf(sequences, member.Record), level.Type == SequenceType.Protein);
            }
        }

        long SizeOf(ClusterMember member) => style.ReadsSizes ? Abundance.Of(sequences.HeaderOf(member.Record)) : 1;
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
