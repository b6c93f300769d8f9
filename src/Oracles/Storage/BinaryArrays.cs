using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Oracles.Storage;

/// <summary>
/// Arrays as a count and little-endian items. A count is checked against the bytes left before anything is allocated.
/// </summary>
internal static class BinaryArrays
{
    public static void WriteArray<TItem>(this BinaryWriter writer, ReadOnlySpan<TItem> items)
        where TItem : unmanaged
    {
        writer.Write(items.Length);
        writer.Write(MemoryMarshal.AsBytes(items));
    }

    public static TItem[] ReadArray<TItem>(this BinaryReader reader)
        where TItem : unmanaged
    {
        var items = new TItem[reader.ReadCount(Unsafe.SizeOf<TItem>())];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
        return items;
    }

    public static void WriteList<TItem>(this BinaryWriter writer, IReadOnlyCollection<TItem> items, Action<TItem> write)
    {
        writer.Write(items.Count);
        foreach (TItem item in items)
        {
            write(item);
        }
    }

    public static TItem[] ReadList<TItem>(this BinaryReader reader, Func<TItem> read) =>
        [.. Enumerable.Range(0, reader.ReadCount(1)).Select(_ => read())];

    public static void Require(bool condition, string what)
    {
        if (!condition)
        {
            throw new InvalidDataException($"{what} is not valid");
        }
    }

    private static int ReadCount(this BinaryReader reader, int itemBytes)
    {
        int count = reader.ReadInt32();
        Require(count >= 0 && (long)count * itemBytes <= reader.BaseStream.Length - reader.BaseStream.Position, "a length");
        return count;
    }
}
