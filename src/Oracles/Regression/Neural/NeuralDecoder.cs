using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>A linear decoder on top of the hidden layer max(0, weights · (x − origin) + biases).</summary>
internal sealed class NeuralDecoder(float[] origin, FloatMatrix weights, float[] biases, LinearDecoder head) : ICellDecoder<RealVector>
{
    public float[] Origin => origin;

    public FloatMatrix Weights => weights;

    public float[] Biases => biases;

    public LinearDecoder Head => head;

    public int Cells => head.Cells;

    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells)
    {
        using var centred = new Scratch<float>(origin.Length);
        using var hidden = new Scratch<float>(biases.Length);
        for (int index = 0; index < contexts.Length; index++)
        {
            Vectors.Subtract(LinearDecoder.CheckDimension(contexts[index], origin.Length), origin, centred.Span);
            Products.Dots(weights, centred.Span, hidden.Span);
            Vectors.AddScaled(biases, 1, hidden.Span);
            Vectors.Rectify(hidden.Span);
            head.Decode([new(hidden.Array, 0, biases.Length)], cells.Slice(index, 1));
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
