using System.Runtime.InteropServices;
using Google.Protobuf;

namespace Oracles.Onnx;

/// <summary>ONNX's numbers for the types of a tensor's elements.</summary>
internal enum ElementType
{
    Float = 1,
    Int32 = 6,
    Int64 = 7,
}

/// <summary>An ONNX graph under construction. A tensor is known by its name. The field numbers are onnx.proto's.</summary>
internal sealed class Graph
{
    // Old enough for every runtime in use, and new enough to compare floats and take the least of integers.
    private const int FormatVersion = 7;
    private const int OperatorSet = 13;

    private readonly Message _graph = new Message().Add(field: 2, "policies");
    private int _tensors;

    /// <summary>Each length in the shape is a number, or a name for one that may vary.</summary>
    public void Input(string name, ElementType type, params object[] shape) => _graph.Add(field: 11, Describe(name, type, shape));

    public void Output(string name, string tensor, ElementType type, params object[] shape)
    {
        _graph.Add(field: 1, new Message().Add(field: 1, tensor).Add(field: 2, name).Add(field: 4, "Identity"));
        _graph.Add(field: 12, Describe(name, type, shape));
    }

    public string Constant(float[] values, params int[] shape) => Constant(ElementType.Float, values, shape);

    public string Constant(int[] values, params int[] shape) => Constant(ElementType.Int32, values, shape);

    public string Constant(long[] values, params int[] shape) => Constant(ElementType.Int64, values, shape);

    public string Scalar(long value) => Constant([value]);

    /// <summary>Adds a node, and returns its result. An attribute's value is an int or an int[].</summary>
    public string Apply(string operation, IEnumerable<string> inputs, params (string Name, object Value)[] attributes)
    {
        string result = NewName();
        Message node = inputs.Aggregate(new Message(), (message, input) => message.Add(field: 1, input));
        node.Add(field: 2, result).Add(field: 4, operation);
        Array.ForEach(attributes, each => node.Add(field: 5, Attribute(each.Name, each.Value)));
        _graph.Add(field: 1, node);
        return result;
    }

    public string Cast(string tensor, ElementType type) => Apply("Cast", [tensor], ("to", (int)type));

    /// <summary>The entries of a table, in the shape of the indices.</summary>
    public string LookUp(int[] table, string indices) =>
        Cast(Apply("Gather", [Constant(table, table.Length), indices]), ElementType.Int64);

    public Message ToModel(string key, string value) =>
        new Message()
            .Add(field: 1, FormatVersion)
            .Add(field: 2, "Oracles")
            .Add(field: 7, _graph)
            .Add(field: 8, new Message().Add(field: 2, OperatorSet))
            .Add(field: 14, new Message().Add(field: 1, key).Add(field: 2, value));

    private static Message Describe(string name, ElementType type, object[] shape)
    {
        static Message Dimension(object length) =>
            length is int known ? new Message().Add(field: 1, known) : new Message().Add(field: 2, (string)length);

        Message dimensions = shape.Aggregate(new Message(), (message, length) => message.Add(field: 1, Dimension(length)));
        Message tensor = new Message().Add(field: 1, (int)type).Add(field: 2, dimensions);
        return new Message().Add(field: 1, name).Add(field: 2, new Message().Add(field: 1, tensor));
    }

    private static Message Attribute(string name, object value)
    {
        const int OneInteger = 2;
        const int Integers = 7;
        Message attribute = new Message().Add(field: 1, name);
        return value is int[] list
            ? list.Aggregate(attribute, (message, item) => message.Add(field: 8, item)).Add(field: 20, Integers)
            : attribute.Add(field: 3, (int)value).Add(field: 20, OneInteger);
    }

    private string Constant<TValue>(ElementType type, TValue[] values, int[] shape)
        where TValue : struct
    {
        string name = NewName();
        Message tensor = shape.Aggregate(new Message(), (message, length) => message.Add(field: 1, length));
        tensor.Add(field: 2, (int)type).Add(field: 8, name);
        tensor.Add(field: 9, ByteString.CopyFrom(MemoryMarshal.AsBytes(values.AsSpan())));
        _graph.Add(field: 5, tensor);
        return name;
    }

    private string NewName() => $"t{_tensors++}";
}
