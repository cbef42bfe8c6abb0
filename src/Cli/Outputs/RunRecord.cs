using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Bwtbin.Binning;
using Bwtbin.Binning.Published;
using Bwtbin.Binning.Results;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index;

namespace Bwtbin.Cli.Outputs;

[JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
[JsonSerializable(typeof(BinningOptions))]
[JsonSerializable(typeof(KMeansOptions))]
internal sealed partial class OptionsFormat : JsonSerializerContext;

/// <summary>run.json: the version, the options, the values chosen, and the time of each step.</summary>
internal sealed class RunRecord(string? givenIndex, Invocation call)
{
    /// <summary>The key of the index's path, which is null if the folder has its own.</summary>
    public const string IndexKey = "index";
    public const string ChecksumKey = "index_checksum";
    public const string ReadsChecksumKey = "reads_checksum";
    public const string FilesKey = "file_checksums";

    private const int Digits = 3;
    private const int RateDigits = 6;

    private readonly JsonObject seconds = [];

    public JsonObject Options { get; } = [];

    public JsonObject Chosen { get; } = [];

    /// <summary>Records every property of a record of options.</summary>
    public void AddOptions<T>(T options)
    {
        var properties = JsonSerializer.SerializeToNode(options, typeof(T), OptionsFormat.Default)!.AsObject();
        foreach (var (name, value) in properties)
        {
            Options[name] = value?.DeepClone();
        }
    }

    public static string TextOf(ulong checksum) => $"{checksum:x16}";

    public T Time<T>(string step, Func<T> work)
    {
        var start = call.Seconds;
        var result = work();
        seconds[step] = Math.Round(call.Seconds - start, Digits);
        return result;
    }

    /// <summary>Counts the start of a step apart from the rest of it.</summary>
    public void SplitOff(string part, TimeSpan time, string step)
    {
        seconds.Insert(seconds.IndexOf(step), part, Math.Round(time.TotalSeconds, Digits));
        seconds[step] = Math.Round((double)seconds[step]! - time.TotalSeconds, Digits);
    }

    public void Write(TableWriter file, ReadIndex? index, BinningResult? result, IDictionary<string, ulong> checksums)
    {
        Options["threads"] = call.Run.Threads;
        if (result is not null)
        {
            Chosen["bins"] = result.Bins.Count;
        }

        if (index is not null)
        {
            AddChoices(result!);
        }

        seconds["total"] = Math.Round(call.Seconds, Digits);
        file.Line(
            Text.Json(
                new JsonObject
                {
                    ["version"] = Program.Version,
                    ["command"] = Text.Array(
                        Environment.GetCommandLineArgs().Skip(1).Select(word => JsonValue.Create(word))
                    ),
                    ["options"] = Options,
                    [IndexKey] = givenIndex is null ? null : Path.GetFullPath(givenIndex),
                    [ChecksumKey] = index is null ? null : TextOf(index.Checksum),
                    [ReadsChecksumKey] = index is null ? null : TextOf(index.ReadsChecksum),
                    [FilesKey] = new JsonObject(
                        checksums.Select(one => KeyValuePair.Create(one.Key, (JsonNode?)TextOf(one.Value)))
                    ),
                    ["reads"] = index?.Summary.Reads,
                    ["unbinned_reads"] = index is null ? null : result!.Bins.Sizes[0],
                    ["chosen"] = Chosen,
                    ["warnings"] = Text.Array(call.Warnings.Select(warning => JsonValue.Create(warning))),
                    ["seconds"] = seconds,
                    ["peak_memory_mb"] = Math.Round(Invocation.PeakMegabytes),
                }
            )
        );
    }

    private void AddChoices(BinningResult result)
    {
        Chosen["depth_k"] = result.DepthK;
        Chosen["long_reads"] = result.AreReadsLong;
        Chosen["error_rate"] = Math.Round(result.ErrorRate, RateDigits);
        Chosen["adapters"] = Text.Array(
            result.Adapters.Select(adapter => new JsonObject
            {
                ["sequence"] = adapter.Sequence,
                ["reads"] = adapter.Reads,
            })
        );
    }
}
