using System.IO.Compression;
using System.Text.RegularExpressions;
using Bwtbin.Cli.Outputs;
using Bwtbin.Cli.Terminal;
using Bwtbin.Index.Storage;

namespace Bwtbin.Cli.Extraction;

/// <summary>
/// Any number of files of reads, with few of them open at a time: text gathers in memory and is then appended, as a
/// gzip member if asked. They are written in a folder beside the target, which takes the target's place once all are
/// whole.
/// </summary>
internal sealed partial class ReadFolder : IDisposable
{
    private readonly Lock gate = new();
    private readonly GatheredText gathered = new();
    private readonly HashSet<string> names = [];
    private readonly string target;
    private readonly string staging;
    private readonly string replaced;
    private readonly bool isGzip;
    private readonly Invocation call;
    private readonly FolderLock guard;
    private readonly CancellationTokenRegistration onCancel;

    public ReadFolder(string path, bool isGzip, Invocation call)
    {
        target = FilePaths.Resolve(path);
        this.isGzip = isGzip;
        this.call = call;
        call.CheckReplaceable(path);
        if (
            File.Exists(target)
            || (
                Directory.Exists(target)
                && Directory
                    .EnumerateFileSystemEntries(target)
                    .Any(entry => !OwnName().IsMatch(Path.GetFileName(entry)))
            )
        )
        {
            throw new IOException(
                $"{path} holds something other than extracted reads, and would be replaced whole. "
                    + "Name a new folder with -o."
            );
        }

        var parent = Directory.CreateDirectory(Path.GetDirectoryName(target)!).FullName;
        var name = Path.GetFileName(target);
        guard = new FolderLock(parent, name, call.Run.Cancellation);
        var partials = new PartialNames(target);
        staging = partials.Take();
        replaced = Path.Combine(parent, $".{name}.bwtbin-old.partial");
        RestoreReplaced();
        partials.RemoveAbandoned(call);
        Directory.CreateDirectory(staging);
        onCancel = call.Run.Cancellation.Register(Tidy);
    }

    public int Files => names.Count;

    /// <summary>Adds a record to a file.</summary>
    public void Write(
        string name,
        byte mark,
        ReadOnlySpan<byte> header,
        ReadOnlySpan<byte> letters,
        ReadOnlySpan<byte> qualities
    )
    {
        gathered.Add(name, mark, header, letters, qualities);
        if (gathered.IsFull)
        {
            Flush();
        }
    }

    /// <summary>Puts every file on the disk, and gives back the memory.</summary>
    public void Finish()
    {
        Flush();
        gathered.Dispose();
        string[] files = [.. names];
        call.Run.For(files.Length, file =>
        {
            using var stream = Open(files[file]);
            LateErrors.Sync(stream, Path.Combine(target, files[file]));
        });
    }

    public void Commit()
    {
        lock (gate)
        {
            call.Run.Cancellation.ThrowIfCancellationRequested();
            if (Directory.Exists(target))
            {
                Directory.Move(target, replaced);
            }

            Directory.Move(staging, target);
        }
    }

    public void Dispose()
    {
        onCancel.Dispose();
        Tidy();
        guard.Dispose();
        gathered.Dispose();
    }

    [GeneratedRegex(@"^(unbinned|kept|filtered|(bin|component)_\d+)(_R1|_R2|_single)?\.f[aq](\.gz)?$")]
    private static partial Regex OwnName();

    private void Flush()
    {
        var files = gathered.Files;
        call.Run.For(files.Length, file =>
        {
            using var stream = Open(files[file]);
            using (var gzip = isGzip ? new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true) : null)
            {
                gathered.WriteTo(gzip ?? (Stream)stream, files[file]);
            }

            LateErrors.CheckClose(stream, Path.Combine(target, files[file]));
        });
        names.UnionWith(files);
        gathered.Clear();
    }

    private FileStream Open(string name)
    {
        lock (gate)
        {
            call.Run.Cancellation.ThrowIfCancellationRequested();
            return new FileStream(
                Path.Combine(staging, isGzip ? $"{name}.gz" : name),
                FileMode.Append,
                FileAccess.Write,
                FileShare.Delete,
                bufferSize: 0
            );
        }
    }

    /// <summary>
    /// If a run ended between its two renames, the earlier folder goes back.
    /// If after them, that folder has a successor.
    /// </summary>
    private void RestoreReplaced()
    {
        if (Directory.Exists(replaced) && Directory.Exists(target))
        {
            Directory.Delete(replaced, recursive: true);
        }
        else if (Directory.Exists(replaced))
        {
            Directory.Move(replaced, target);
        }
    }

    private void Tidy()
    {
        lock (gate)
        {
            RestoreReplaced();
            if (Directory.Exists(staging))
            {
                Directory.Delete(staging, recursive: true);
            }
        }
    }
}
