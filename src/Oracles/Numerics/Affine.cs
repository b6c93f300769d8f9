using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>The map from x to weights · x + biases.</summary>
internal sealed class Affine(FloatMatrix weights, float[] biases)
{
    // A tile scores 16 outputs at a time, so with fewer than these too much of its work is wasted.
    private const int LeastForTiles = 12;

    public FloatMatrix Weights { get; } = weights;

    public float[] Biases { get; } = biases;

    private AffineTile Tile => field ??= new(this);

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

    /// <summary>Writes the first highest output of each input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ArgMax(ReadOnlySpan<RealVector> inputs, Span<int> highest)
    {
        if (Biases.Length >= LeastForTiles)
        {
            Tile.ArgMax(inputs, highest);
            return;
        }

        Span<float> biases = stackalloc float[LeastForTiles];
        biases.Fill(float.NegativeInfinity);
        Biases.CopyTo(biases);
        for (int index = 0; index < inputs.Length; index++)
        {
            ReadOnlySpan<float> input = Checked(inputs[index].Span);
            var leader = new Leader();
            for (int row = 0; row < Biases.Length; row += 4)
            {
                leader.Offer(Products.FourDots(Weights, row, input) + Vector128.Create<float>(biases[row..]), row);
            }

            highest[index] = leader.Output;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Checked(ReadOnlySpan<float> input) => Checked(input, Weights.Columns);

    /// <summary>A context, if it has the dimension that a predictor was fitted in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<float> Checked(ReadOnlySpan<float> input, int fitted) =>
        input.Length == fitted ? input : throw WrongDimension(fitted, input.Length);

    private static ArgumentException WrongDimension(int fitted, int given) =>
        new($"The predictor was fitted in dimension {fitted}, but was given a context of dimension {given}.");
}
