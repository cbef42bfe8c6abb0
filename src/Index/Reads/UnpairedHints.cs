using Bwtbin.Index.Input;

namespace Bwtbin.Index.Reads;

/// <summary>Notices mates that were given as unpaired reads, by the first headers of each file.</summary>
internal sealed class UnpairedHints
{
    private const int HeadersToInspect = 16;
    private const int MinInspected = 4;

    private readonly List<(string Name, List<byte[]> Headers)> earlier = [];
    private List<byte[]> headers = [];

    public void See(SequenceReader read)
    {
        if (headers.Count < HeadersToInspect)
        {
            headers.Add(read.Header.ToArray());
        }
    }

    /// <summary>The warning about the file whose reads were just seen, if there is one.</summary>
    public string? EndFile(string name)
    {
        var looksInterleaved =
            headers.Count >= MinInspected
            && headers.Chunk(2).All(pair => pair is not [var first, var second] || MateNames.AreMates(first, second));
        var mates = earlier.Find(other =>
            headers.Count > 0
            && other.Headers.Count == headers.Count
            && other.Headers.Zip(headers).All(pair => MateNames.AreMates(pair.First, pair.Second))
        );
        earlier.Add((name, headers));
        headers = [];
        return looksInterleaved
                ? $"{name} looks interleaved, but is taken as unpaired reads. Add --interleaved to pair them."
            : mates.Name is not null && mates.Name != name
                ? $"{mates.Name} and {name} look like R1 and R2, but are taken as unpaired reads. "
                    + "Name them with -1 and -2 to pair them."
            : null;
    }
}
