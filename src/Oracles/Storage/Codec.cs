namespace Oracles.Storage;

/// <summary>
/// Teaches covers and checkpoints to store one of your own types: a predictor, a policy, a reward function or an
/// observation. A file holds only the codec's name and the bytes that it writes, so loading runs no code but your codecs.
/// </summary>
public sealed class Codec
{
    private readonly Action<BinaryWriter, object> _write;
    private readonly Func<BinaryReader, object> _read;

    private Codec(string name, Type type, Action<BinaryWriter, object> write, Func<BinaryReader, object> read) =>
        (Name, Type, _write, _read) = (name, type, write, read);

    internal string Name { get; }

    internal Type Type { get; }

    internal static Codec[] Observations { get; } =
    [
        For<RealVector>("oracles.vector", (writer, value) => writer.WriteArray(value.Span), reader => reader.ReadArray<float>()),
        For<float[]>("oracles.floats", (writer, value) => writer.WriteArray<float>(value), reader => reader.ReadArray<float>()),
        For<double[]>(
            "oracles.doubles",
            (writer, value) => writer.WriteArray<double>(value),
            reader => reader.ReadArray<double>()
        ),
        For<int[]>("oracles.integers", (writer, value) => writer.WriteArray<int>(value), reader => reader.ReadArray<int>()),
        For<int>("oracles.int32", (writer, value) => writer.Write(value), reader => reader.ReadInt32()),
        For<long>("oracles.int64", (writer, value) => writer.Write(value), reader => reader.ReadInt64()),
        For<double>("oracles.double", (writer, value) => writer.Write(value), reader => reader.ReadDouble()),
        For<string>("oracles.text", (writer, value) => writer.Write(value), reader => reader.ReadString()),
    ];

    /// <summary>Makes a codec.</summary>
    /// <param name="name">Marks the values in a file. Give it a version, such as <c>my-forest/1</c>, and never reuse it.</param>
    /// <param name="write">Writes a value.</param>
    /// <param name="read">Reads exactly what was written.</param>
    public static Codec For<TValue>(string name, Action<BinaryWriter, TValue> write, Func<BinaryReader, TValue> read)
        where TValue : notnull
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(write);
        ArgumentNullException.ThrowIfNull(read);
        return new(name, typeof(TValue), (writer, value) => write(writer, (TValue)value), reader => read(reader));
    }

    /// <summary>The codec for a type, among the user's and the built-in ones.</summary>
    internal static Codec Find(Type type, IEnumerable<Codec> codecs) =>
        codecs.Concat(Observations).FirstOrDefault(codec => codec.Type.IsAssignableFrom(type))
        ?? throw new NotSupportedException(Unstorable.Explain(type));

    /// <summary>The codec that a file names, which must give the expected type.</summary>
    internal static Codec Find(string name, Type expected, IEnumerable<Codec> codecs) =>
        codecs.Concat(Observations).FirstOrDefault(codec => codec.Name == name) is not { } found
            ? throw new InvalidDataException($"it needs the codec \"{name}\", which was not given")
        : expected.IsAssignableFrom(found.Type) ? found
        : throw new InvalidDataException($"it holds \"{name}\" where a {TypeName.Of(expected)} is needed");

    internal void Write(BinaryWriter writer, object value) => _write(writer, value);

    internal TValue Read<TValue>(BinaryReader reader) => (TValue)_read(reader);
}
