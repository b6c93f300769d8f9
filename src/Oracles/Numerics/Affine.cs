using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>The map from x to weights · x + biases.</summary>
internal sealed record Affine(FloatMatrix Weights, float[] Biases)
{
    /// <summary>The map from x to weights · (x − origin) + biases.</summary>
    public static Affine Around(float[] origin, FloatMatrix weights, float[] biases)
    {
        float[] shifted = new float[biases.Length];
        Products.Dots(weights, origin, shifted);
        Vectors.Subtract(biases, shifted, shifted);
        return new(weights, shifted);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(ReadOnlySpan<float> input, Span<float> output)
    {
        Products.Dots(Weights, Checked(input), output);
        for (int row = 0; row < output.Length; row++)
        {
            output[row] += Biases[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Checked(ReadOnlySpan<float> input) =>
        input.Length == Weights.Columns ? input : throw WrongDimension(input.Length);

    private ArgumentException WrongDimension(int dimension) =>
        new($"The predictor was fitted in dimension {Weights.Columns}, but was given a context of dimension {dimension}.");
}
