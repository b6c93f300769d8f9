using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>argmax over cells k of weights[k] · (x − origin) + biases[k].</summary>
internal sealed class LinearDecoder(float[] origin, FloatMatrix weights, float[] biases) : ICellDecoder<RealVector>
{
    public float[] Origin => origin;

    public FloatMatrix Weights => weights;

    public float[] Biases => biases;

    public int Cells => biases.Length;

    public static LinearDecoder Constant(int dimension) => new(new float[dimension], new FloatMatrix(1, dimension), [0]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells)
    {
        using var scratch = new Scratch<float>(origin.Length + Cells);
        Span<float> centred = scratch.Span[..origin.Length], scores = scratch.Span[origin.Length..];
        for (int index = 0; index < contexts.Length; index++)
        {
            Vectors.Subtract(CheckDimension(contexts[index], origin.Length), origin, centred);
            Products.Dots(weights, centred, scores);
            int best = 0;
            for (int cell = 0; cell < scores.Length; cell++)
            {
                scores[cell] += biases[cell];
                best = scores[cell] > scores[best] ? cell : best;
            }

            cells[index] = best;
        }
    }

    public static ReadOnlySpan<float> CheckDimension(RealVector context, int dimension) => context.Length == dimension
        ? context.Span
        : throw new ArgumentException($"The predictor was fitted in dimension {dimension}, but was given a context of dimension {context.Length}.");
}
