using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Oracles.Storage;

/// <summary>
/// The envelope of covers and checkpoints: the line <c>oracles.KIND/VERSION</c>, the payload's length as a 64-bit integer,
/// the payload, and its SHA-256.
/// </summary>
internal static class SealedFile
{
    private const int HeadBytes = 40;

    public static void Write(string path, string kind, int version, Action<BinaryWriter> write, bool durable) =>
        AtomicFile.Write(
            path,
            stream =>
            {
                using var envelope = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
                envelope.Write(Encoding.ASCII.GetBytes($"oracles.{kind}/{version}\n"));
                envelope.Write(0L);
                long start = stream.Position;

                // Hashed on its way to the disk: a checkpoint's payload is too large to hold twice.
                using var hash = SHA256.Create();
                using (
                    var payload = new BinaryWriter(
                        new BufferedStream(new CryptoStream(stream, hash, CryptoStreamMode.Write, leaveOpen: true), 1 << 16)
                    )
                )
                {
                    write(payload);
                }

                long length = stream.Position - start;
                envelope.Write(hash.Hash!);
                stream.Position = start - sizeof(long);
                envelope.Write(length);
            },
            durable
        );

    /// <summary>
    /// Checks a file and reads its payload. Any fault becomes an <see cref="InvalidDataException"/> that names the file.
    /// </summary>
    public static TResult Read<TResult>(string path, string kind, int newest, Func<BinaryReader, TResult> read)
    {
        byte[] bytes = File.ReadAllBytes(path);
        try
        {
            using var reader = new BinaryReader(Open(bytes, kind, newest));
            TResult result = read(reader);
            BinaryArrays.Require(reader.BaseStream.Position == reader.BaseStream.Length, "its end");
            return result;
        }
        catch (Exception exception)
            when (exception is InvalidDataException or IOException or FormatException or ArgumentException)
        {
            throw new InvalidDataException($"{path}: cannot read this {kind}: {exception.Message.TrimEnd('.')}.", exception);
        }
    }

    /// <summary>
    /// The version in a file's first line; <see cref="int.MaxValue"/> if it has none, which reading it will explain.
    /// </summary>
    public static int VersionOf(string path, string kind)
    {
        using FileStream stream = File.OpenRead(path);
        byte[] head = new byte[HeadBytes];
        int version = VersionIn(
            Encoding.Latin1.GetString(head, 0, stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false)),
            kind
        );
        return version > 0 ? version : int.MaxValue;
    }

    private static int VersionIn(string head, string kind) =>
        head.Split('\n') is [string line, _, ..]
        && line.StartsWith($"oracles.{kind}/", StringComparison.Ordinal)
        && int.TryParse(line.AsSpan(line.IndexOf('/', StringComparison.Ordinal) + 1), NumberStyles.None, null, out int version)
            ? version
            : 0;

    private static MemoryStream Open(byte[] bytes, string kind, int newest)
    {
        string prefix = $"oracles.{kind}/";
        string head = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, HeadBytes));
        int start = head.IndexOf('\n', StringComparison.Ordinal) + 1 + sizeof(long);
        if (!head.StartsWith(prefix, StringComparison.Ordinal) && !prefix.StartsWith(head, StringComparison.Ordinal))
        {
            throw new InvalidDataException($"it is not an Oracles {kind} file");
        }

        if (start > sizeof(long) && VersionIn(head, kind) is var version && (version < 1 || version > newest))
        {
            throw new InvalidDataException(
                version > newest
                    ? $"it has format {version}, which is newer than this release's {newest}; upgrade Oracles"
                    : "its first line was altered"
            );
        }

        long length = bytes.Length - start - SHA256.HashSizeInBytes;
        if (
            start == sizeof(long)
            || length < 0
            || length < BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(start - sizeof(long)))
        )
        {
            throw new InvalidDataException("the file is cut short");
        }

        return
            length == BinaryPrimitives.ReadInt64LittleEndian(bytes.AsSpan(start - sizeof(long)))
            && SHA256.HashData(bytes.AsSpan(start, (int)length)).AsSpan().SequenceEqual(bytes.AsSpan(start + (int)length))
            ? new(bytes, start, (int)length, writable: false)
            : throw new InvalidDataException("its checksum does not match, so the file was altered or damaged");
    }
}
