namespace Oracles.Storage;

/// <summary>Writes beside a file and then renames, so that a crash or a full disk leaves the earlier file whole.</summary>
internal static class AtomicFile
{
    /// <param name="path">The file.</param>
    /// <param name="write">Writes its contents.</param>
    /// <param name="durable">Whether to wait for the disk, so that the file also survives a power cut.</param>
    public static void Write(string path, Action<Stream> write, bool durable = true)
    {
        string temporary = $"{path}.{Environment.ProcessId}-{Environment.CurrentManagedThreadId}.tmp";
        try
        {
            using (FileStream stream = File.Create(temporary))
            {
                write(stream);
                stream.Flush(durable);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception exception)
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }

            // A limit on file size surfaces as an argument out of range.
            if (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
            {
                throw new IOException(
                    $"Could not write {path}: {exception.Message.Replace(temporary, path, StringComparison.Ordinal)}",
                    exception
                );
            }

            throw;
        }
    }

    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));
}
