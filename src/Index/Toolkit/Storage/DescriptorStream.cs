namespace Bwtbin.Index.Storage;

/// <summary>
/// Writes through a descriptor that the process was started with, as /dev/stdout and /dev/fd/3 name one. Opening such
/// a path anew, or writing at an offset as <see cref="FileStream"/> does, would overwrite a log that it appends to.
/// </summary>
internal sealed class DescriptorStream : Stream
{
    private const int StandardOutput = 1;

    private const int GetDescriptorFlags = 1;

    private readonly int descriptor;
    private readonly string path;

    public DescriptorStream(int descriptor, string path)
    {
        (this.descriptor, this.path) = (descriptor, path);

        // The runtime marks its own descriptors to close on exec, so one that was inherited has no flag.
        if (Posix.Control(descriptor, GetDescriptorFlags) != 0)
        {
            throw new IOException($"cannot write {path}: that descriptor is not open. Name a file.");
        }
    }

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var written = (int)Posix.Write(descriptor, buffer, buffer.Length);
            if (written >= 0)
            {
                buffer = buffer[written..];
            }
            else if (Posix.LastError == Posix.BrokenPipe && descriptor == StandardOutput)
            {
                // The reader has seen enough, as 'head' has.
                return;
            }
            else if (Posix.LastError == Posix.Interrupted || Posix.LastError == Posix.WouldBlock)
            {
                Thread.Sleep(1);
            }
            else
            {
                throw Posix.WriteFailure(path);
            }
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => LateErrors.CheckClose(descriptor, path);

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
