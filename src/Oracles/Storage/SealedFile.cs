using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Oracles.Storage;

/// <summary>
/// The envelope of covers and checkpoints: the line <c>oracles.KIND/VERSION</c>, the payload's length as a 64-bit integer,
/// the payload, and its SHA-256.
/// </summary>
internal static class SealedFile
{
    private const int Version = 1;

    public static void Write(string path, string kind, Action<BinaryWriter> write, bool durable) =>
        AtomicFile.Write(
            path,
            stream =>
            {
                using var envelope = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
                envelope.Write(Encoding.ASCII.GetBytes($"oracles.{kind}/{Version}\n"));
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
    public static TResult Read<TResult>(string path, string kind, Func<BinaryReader, TResult> read)
    {
        byte[] bytes = File.ReadAllBytes(path);
        try
        {
            using var reader = new BinaryReader(Open(bytes, kind));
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

    private static MemoryStream Open(byte[] bytes, string kind)
    {
        string prefix = $"oracles.{kind}/",
            head = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 40));
        int start = head.IndexOf('\n', StringComparison.Ordinal) + 1 + sizeof(long);
        if (!head.StartsWith(prefix, StringComparison.Ordinal) && !prefix.StartsWith(head, StringComparison.Ordinal))
        {
            throw new InvalidDataException($"it is not an Oracles {kind} file");
        }

        if (start > sizeof(long) && head[prefix.Length..(start - sizeof(long) - 1)] is var version && version != $"{Version}")
        {
            throw new InvalidDataException(
                int.TryParse(version, out int number) && number > Version
                    ? $"it has format {number}, which is newer than this release's {Version}; upgrade Oracles"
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
