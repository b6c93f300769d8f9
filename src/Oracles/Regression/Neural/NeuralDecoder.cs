using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>A linear decoder on top of a layer of rectified units.</summary>
internal sealed class NeuralDecoder(Affine layer, LinearDecoder head) : ICellDecoder<RealVector>
{
    public Affine Layer => layer;

    public LinearDecoder Head => head;

    public int Cells => head.Cells;

    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells)
    {
        using var hidden = new Scratch<float>(layer.Biases.Length);
        for (int index = 0; index < contexts.Length; index++)
        {
            layer.Apply(contexts[index].Span, hidden.Span);
            Vectors.Rectify(hidden.Span);
            head.Decode([new(hidden.Array, 0, layer.Biases.Length)], cells.Slice(index, 1));
        }
    }
}

/// <summary>A decoder several of whose cells count as one.</summary>
internal sealed class MergedDecoder<T>(ICellDecoder<T> inner, int[] merged) : ICellDecoder<T>
{
    public ICellDecoder<T> Inner => inner;

    public int[] Merged => merged;

    public int Cells { get; } = merged.Max() + 1;

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells)
    {
        inner.Decode(contexts, cells);
        foreach (ref int cell in cells[..contexts.Length])
        {
            cell = merged[cell];
        }
    }
}
