using Google.Protobuf;

namespace Oracles.Onnx;

/// <summary>A protocol buffer message that is written field by field, so that no schema has to be compiled.</summary>
internal sealed class Message
{
    private readonly List<Action<CodedOutputStream>> _fields = [];
    private long _size;

    public Message Add(int field, long value)
    {
        _size += CodedOutputStream.ComputeTagSize(field) + CodedOutputStream.ComputeInt64Size(value);
        _fields.Add(output =>
        {
            output.WriteTag(field, WireFormat.WireType.Varint);
            output.WriteInt64(value);
        });
        return this;
    }

    public Message Add(int field, string text) => Add(field, ByteString.CopyFromUtf8(text));

    public Message Add(int field, ByteString bytes) => AddDelimited(field, bytes.Length, output => output.WriteBytes(bytes));

    /// <summary>Adds a message, which must be complete.</summary>
    public Message Add(int field, Message inner) =>
        AddDelimited(field, inner._size, output =>
        {
            output.WriteLength((int)inner._size);
            inner._fields.ForEach(write => write(output));
        });

    public void WriteTo(Stream stream)
    {
        using var output = new CodedOutputStream(stream, leaveOpen: true);
        _fields.ForEach(write => write(output));
    }

    private Message AddDelimited(int field, long length, Action<CodedOutputStream> writeLengthAndBody)
    {
        _size += CodedOutputStream.ComputeTagSize(field) + CodedOutputStream.ComputeInt64Size(length) + length;
        if (_size > int.MaxValue)
        {
            throw new NotSupportedException("The model would pass 2 GiB, the most that one ONNX file can hold.");
        }

        _fields.Add(output =>
        {
            output.WriteTag(field, WireFormat.WireType.LengthDelimited);
            writeLengthAndBody(output);
        });
        return this;
    }
}
