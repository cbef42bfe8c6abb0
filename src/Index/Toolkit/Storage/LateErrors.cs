namespace Bwtbin.Index.Storage;

/// <summary>
/// Brings out the errors of writes that seemed to succeed. NFS and Lustre report a full quota only at fsync or close,
/// and .NET throws for neither.
/// </summary>
internal static class LateErrors
{
    /// <summary>
    /// Puts a file's content on the disk, and then checks as <see cref="CheckClose(FileStream, string)"/>.
    /// </summary>
    public static void Sync(FileStream file, string path)
    {
        if (OperatingSystem.IsWindows())
        {
            file.Flush(flushToDisk: true);
            return;
        }

        var descriptor = DescriptorOf(file);
        while (Posix.Sync(descriptor) != 0)
        {
            if (Posix.LastError == Posix.InvalidArgument || Posix.LastError == Posix.NotSupported)
            {
                break;
            }

            if (Posix.LastError != Posix.Interrupted)
            {
                throw Posix.WriteFailure(path);
            }
        }

        CheckClose(descriptor, path);
    }

    public static void CheckClose(FileStream file, string path) => CheckClose(DescriptorOf(file), path);

    /// <summary>
    /// Every close reports what is pending.
    /// So this closes a copy of the descriptor, and the file stays open and locked.
    /// </summary>
    public static void CheckClose(int descriptor, string path)
    {
        if (!OperatingSystem.IsWindows())
        {
            var copy = Posix.Duplicate(descriptor);
            if (copy < 0 || Posix.Close(copy) != 0)
            {
                throw Posix.WriteFailure(path);
            }
        }
    }

    private static int DescriptorOf(FileStream file) => (int)file.SafeFileHandle.DangerousGetHandle();
}
