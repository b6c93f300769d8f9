using System.Numerics;
using System.Numerics.Tensors;

namespace Oracles.Numerics;

/// <summary>Element-wise operations under plain names.</summary>
internal static class Vectors
{
    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right) => TensorPrimitives.Dot(left, right);

    public static float Sum(ReadOnlySpan<float> values) => TensorPrimitives.Sum(values);

    public static int IndexOfMax(ReadOnlySpan<float> values) => TensorPrimitives.IndexOfMax(values);

    public static void Scale(Span<float> values, float factor) => TensorPrimitives.Multiply(values, factor, values);

    /// <summary>sum += factor · values.</summary>
    public static void AddScaled(ReadOnlySpan<float> values, float factor, Span<float> sum) => TensorPrimitives.MultiplyAdd(values, factor, sum, sum);

    /// <summary>sum += left ∘ right.</summary>
    public static void AddProducts(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> sum) => TensorPrimitives.MultiplyAdd(left, right, sum, sum);

    /// <summary>values = max(0, values).</summary>
    public static void Rectify(Span<float> values) => TensorPrimitives.Max(values, 0, values);

    /// <summary>Zeroes the values whose gate is not positive.</summary>
    public static void KeepWherePositive(Span<float> values, ReadOnlySpan<float> gates)
    {
        int index = 0;
        for (; index <= values.Length - Vector<float>.Count; index += Vector<float>.Count)
        {
            Vector.ConditionalSelect(Vector.GreaterThan(new Vector<float>(gates[index..]), Vector<float>.Zero), new Vector<float>(values[index..]), Vector<float>.Zero).CopyTo(values[index..]);
        }

        for (; index < values.Length; index++)
        {
            values[index] = gates[index] > 0 ? values[index] : 0;
        }
    }

    /// <summary>Writes left − right, and returns its largest magnitude.</summary>
    public static float Subtract(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> result)
    {
        TensorPrimitives.Subtract(left, right, result);
        return Math.Abs(TensorPrimitives.MaxMagnitude(result));
    }
}
