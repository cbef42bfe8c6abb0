using System.IO.Hashing;
using System.Text;
using Bwtbin.Binning;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Outputs;

/// <summary>
/// The CAMI binning format, with a block for each sample that has a binned read: AMBER fails on an empty one. It also
/// takes '#' for a comment and '@' for a header, and collapses reads of one name. So those two are percent-encoded,
/// mates of one name get /1 and /2, and any other repeat gets its read's number.
/// </summary>
internal sealed class CamiFile(TableWriter file, ReadIndex index, Partition bins, Invocation call)
{
    private readonly HashSet<string> sampleIds = [];
    private readonly HashSet<UInt128> readIds = [];
    private string firstMate = "";
    private int renamed;

    public void Write(IReadOnlyList<Sample> samples)
    {
        // Samples that follow each other take one pass over the names, and mixed ones a pass each.
        var (binned, firsts, lasts) = (new bool[samples.Count], new int[samples.Count], new int[samples.Count]);
        Array.Fill(firsts, int.MaxValue);
        for (var read = 0; read < bins.Labels.Length; read++)
        {
            var sample = index.Summary.SampleOf(read);
            (firsts[sample], lasts[sample]) = (Math.Min(firsts[sample], read), read);
            binned[sample] |= bins.Labels[read] > 0;
        }

        for (var sample = 0; sample < samples.Count;)
        {
            var first = sample;
            index.VisitReadNames((name, read) =>
            {
                if (sample < samples.Count && read == firsts[sample] && (sample == first || read > lasts[sample - 1]))
                {
                    StartSample(samples[sample], binned[sample++]);
                }

                if (sample > first && index.Summary.SampleOf(read) == sample - 1)
                {
                    Add(read, name);
                }
            });
            if (sample == first)
            {
                StartSample(samples[sample++], hasBinnedRead: false);
            }
        }

        if (renamed > 0)
        {
            call.Warn(
                $"{renamed:N0} reads are renamed in the CAMI file, for AMBER: '#' is %23, '@' is %40, "
                    + "mates of one name end in /1 and /2, and other repeats in their read's number."
            );
        }
    }

    private static string Escape(string name) =>
        name.Replace("#", "%23", StringComparison.Ordinal).Replace("@", "%40", StringComparison.Ordinal);

    /// <summary>The format allows letters, digits, dots and underscores, and no ID twice.</summary>
    private string IdOf(Sample sample)
    {
        var name = Text.NameOf(sample);
        var stem = string.Concat(
            name.Select(letter => char.IsAsciiLetterOrDigit(letter) || letter == '.' ? letter : '_')
        );
        var id = stem;
        for (var number = 2; !sampleIds.Add(id); number++)
        {
            id = $"{stem}.{number}";
        }

        if (id != name)
        {
            call.Warn($"{Text.Flat(name)} is {id} in the CAMI file, whose IDs have only letters, digits, '.' and '_'.");
        }

        return id;
    }

    private void Add(int read, ReadOnlySpan<byte> bytes)
    {
        // Latin-1 maps each byte to itself, so names in any encoding pass through.
        var name = Encoding.Latin1.GetString(bytes);
        var mate = index.MateOf(read);
        if (mate > read)
        {
            firstMate = name;
            return;
        }

        if (mate < read)
        {
            WriteRow(read - 1, firstMate, name == firstMate ? "/1" : "");
        }

        WriteRow(read, name, mate < read && name == firstMate ? "/2" : "");
    }

    private void StartSample(Sample sample, bool hasBinnedRead)
    {
        readIds.Clear();
        if (hasBinnedRead)
        {
            var gap = sampleIds.Count > 0 ? "\n" : "";
            file.Line($"{gap}@Version:0.9.1\n@SampleID:{IdOf(sample)}\n\n@@SEQUENCEID\tBINID");
        }
        else
        {
            call.Warn($"the CAMI file leaves out {Text.Flat(Text.NameOf(sample))}, which has no binned read.");
        }
    }

    private void WriteRow(int read, string name, string suffix)
    {
        var id = Escape(name) + suffix;
        while (id.Length == 0 || !readIds.Add(XxHash128.HashToUInt128(Encoding.Latin1.GetBytes(id))))
        {
            id += $".{read + 1}";
        }

        if (bins.Labels[read] > 0)
        {
            renamed += id == name ? 0 : 1;
            file.Line(Encoding.Latin1.GetBytes($"{id}\t{bins.Labels[read]}"));
        }
    }
}
