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
