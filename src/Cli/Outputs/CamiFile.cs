using System.IO.Hashing;
using System.Text;
using Bwtbin.Binning;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;
using Bwtbin.Index.Reads;

namespace Bwtbin.Cli.Outputs;

/// <summary>
/// The CAMI binning format, with a block for each sample. AMBER takes '#' for a comment and '@' for a header, and
/// collapses reads of one name. So those two are percent-encoded, mates of one name get /1 and /2, and any other repeat
/// gets its read's number.
/// </summary>
internal static class CamiFile
{
    public static void Write(TableWriter file, ReadIndex index, Partition bins, Invocation call)
    {
        using var headers = index.OpenHeaders();
        var read = 0;
        var renamed = 0;
        foreach (var sample in index.Summary.Samples)
        {
            file.Line(
                $"{(read > 0 ? "\n" : "")}@Version:0.9.1\n"
                    + $"@SampleID:{Escape(Text.Flat(Text.NameOf(sample)))}\n\n@@SEQUENCEID\tBINID"
            );
            var seen = new HashSet<UInt128>();
            for (var end = read + sample.Reads; read < end;)
            {
                // Latin-1 maps each byte to itself, so names in any encoding pass through.
                string[] names = index.Catalog.StartsPair[read] ? [Next(), Next()] : [Next()];
                foreach (var (mate, name) in names.Index())
                {
                    var id = Escape(name) + (names is [var first, var second] && first == second ? $"/{mate + 1}" : "");
                    while (id.Length == 0 || !seen.Add(XxHash128.HashToUInt128(Encoding.Latin1.GetBytes(id))))
                    {
                        id += $".{read + 1}";
                    }

                    if (bins.Labels[read++] is var bin and > 0)
                    {
                        renamed += id == name ? 0 : 1;
                        file.Line(Encoding.Latin1.GetBytes($"{id}\t{bin}"));
                    }
                }
            }
        }

        if (renamed > 0)
        {
            call.Warn(
                $"{renamed:N0} reads are renamed in the CAMI file, for AMBER: '#' is %23, '@' is %40, "
                    + "mates of one name end in /1 and /2, and other repeats in their read's number."
            );
        }

        string Next() => Encoding.Latin1.GetString(Header.NameOf(headers.ReadLine()));
    }

    private static string Escape(string name) =>
        name.Replace("#", "%23", StringComparison.Ordinal).Replace("@", "%40", StringComparison.Ordinal);
}
