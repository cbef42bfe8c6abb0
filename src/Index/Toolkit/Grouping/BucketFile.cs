using System.Runtime.CompilerServices;
using Bwtbin.Index.Memory;

namespace Bwtbin.Index.Grouping;

/// <summary>
/// The distribution pass of an external bucket sort. Each bucket has a buffer, which goes to a temporary file whenever
/// it is full. Any number of threads may add at once, and afterwards read.
/// </summary>
internal sealed class BucketFile<T> : IDisposable
    where T : unmanaged
{
    private readonly DisposalScope scope = new();
    private readonly Region<T> buffers;
    private readonly int bufferLength;
    private readonly Bucket[] buckets;
    private readonly Lazy<TempFile> file;
    private long fileBytes;

    /// <param name="count">The number of buckets.</param>
    /// <param name="bufferBytes">The memory for all their buffers.</param>
    /// <param name="tempFolder">Where the file goes, if a buffer ever fills.</param>
    public BucketFile(int count, long bufferBytes, string tempFolder)
    {
        bufferLength = (int)Math.Max(1, bufferBytes / Math.Max(1, count) / Unsafe.SizeOf<T>());
        buffers = scope.Allocate<T>((long)count * bufferLength);
        buckets = [.. Enumerable.Range(0, count).Select(_ => new Bucket())];
        file = new(() => scope.Add(new TempFile(tempFolder)));
    }

    public int Count => buckets.Length;

    public void Add(int number, ReadOnlySpan<T> items)
    {
        var (bucket, buffer) = (buckets[number], BufferOf(number));
        lock (bucket)
        {
            while (!items.IsEmpty)
            {
                var taken = Math.Min(items.Length, bufferLength - bucket.Buffered);
                items[..taken].CopyTo(buffer.Span[bucket.Buffered..]);
                items = items[taken..];
                bucket.Buffered += taken;
                if (bucket.Buffered == bufferLength)
                {
                    var bytes = buffer.As<byte>().Length;
                    bucket.Offsets.Add(Interlocked.Add(ref fileBytes, bytes) - bytes);
                    file.Value.Write(bucket.Offsets[^1], buffer);
                    bucket.Buffered = 0;
                }
            }
        }
    }

    /// <summary>Puts a bucket's items in a list, in place of what that held.</summary>
    public void Read(int number, NativeList<T> items)
    {
        items.Count = 0;
        foreach (var offset in buckets[number].Offsets)
        {
            file.Value.Read(offset, items.Reserve(bufferLength));
            items.Count += bufferLength;
        }

        items.AddRange(BufferOf(number).Slice(0, buckets[number].Buffered));
    }

    public void Dispose() => scope.Dispose();

    private Region<T> BufferOf(int number) => buffers.Slice((long)number * bufferLength, bufferLength);

    private sealed class Bucket
    {
        /// <summary>Where its full buffers lie in the file.</summary>
        public List<long> Offsets { get; } = [];

        public int Buffered { get; set; }
    }
}
