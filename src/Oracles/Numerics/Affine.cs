using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

        // An input to each lane, so that no maximum crosses lanes. Past the last input it repeats that.
        for (int index = 0, last = inputs.Length - 1; index <= last; index += 4)
        {
            ref float x0 = ref First(inputs[index]);
            ref float x1 = ref First(inputs[Math.Min(index + 1, last)]);
            ref float x2 = ref First(inputs[Math.Min(index + 2, last)]);
            ref float x3 = ref First(inputs[Math.Min(index + 3, last)]);
            var best = Vector128.Create(float.NegativeInfinity);
            Vector128<int> outputs = default;
            for (int row = 0; row < Biases.Length; row++)
            {
                Vector128<float> scores = Products.FourDots(Weights[row], ref x0, ref x1, ref x2, ref x3);
                scores += Vector128.Create(Biases[row]);
                Vector128<int> leads = Vector128.GreaterThan(scores, best).AsInt32();
                outputs = Vector128.ConditionalSelect(leads, Vector128.Create(row), outputs);
                best = Vector128.MaxNative(scores, best);
            }

            highest[Math.Min(index + 3, last)] = outputs[3];
            highest[Math.Min(index + 2, last)] = outputs[2];
            highest[Math.Min(index + 1, last)] = outputs[1];
            highest[index] = outputs[0];
        }
    }

    /// <summary>Where an input begins, once it is checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref float First(RealVector input) => ref MemoryMarshal.GetReference(Checked(input.Span));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Checked(ReadOnlySpan<float> input) => Checked(input, Weights.Columns);

    /// <summary>A context, if it has the dimension that a predictor was fitted in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<float> Checked(ReadOnlySpan<float> input, int fitted) =>
        input.Length == fitted ? input : throw WrongDimension(fitted, input.Length);

    private static ArgumentException WrongDimension(int fitted, int given) =>
        new($"The predictor was fitted in dimension {fitted}, but was given a context of dimension {given}.");
}
