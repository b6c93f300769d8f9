using System.Numerics;
using System.Runtime.CompilerServices;
using Oracles.Numerics;
using static System.FormattableString;

namespace Oracles;

/// <summary>Copies and checks observations of the types that the library can look inside.</summary>
internal static class Observation
{
    private const int LargeObject = 85_000 / sizeof(float);

    /// <summary>A copy that the environment's later writes cannot change.</summary>
    public static T Copy<T>(T observation) =>
        observation switch
        {
            RealVector vector => (T)(object)new RealVector(vector.Span.ToArray()),
            Augmented<RealVector> { Part: AugmentedPart.Original } augmented => (T)(object)Augmented.Of(Copy(augmented.Value)),
            Array array => (T)array.Clone(),
            _ => observation,
        };

    /// <summary>Copies a batch; vectors share one new array.</summary>
    public static void Copy<T>(ReadOnlySpan<T> source, Span<T> destination)
    {
        if (typeof(T) != typeof(RealVector))
        {
            for (int index = 0; index < source.Length; index++)
            {
                destination[index] = Copy(source[index]);
            }

            return;
        }

        int total = 0;
        foreach (T observation in source)
        {
            total += Unsafe.BitCast<T, RealVector>(observation).Length;
        }

        // The collector lets garbage on the large object heap grow to a multiple of what lives there, so kept samples live apart.
        float[] values = GC.AllocateUninitializedArray<float>(total, pinned: total >= LargeObject);
        for (int index = 0, start = 0; index < source.Length; index++)
        {
            RealVector vector = Unsafe.BitCast<T, RealVector>(source[index]);
            vector.Span.CopyTo(values.AsSpan(start));
            destination[index] = Unsafe.BitCast<RealVector, T>(new RealVector(values, start, vector.Length));
            start += vector.Length;
        }
    }

    /// <summary>Says what is wrong with an observation, or returns null.</summary>
    /// <param name="observation">What to check.</param>
    /// <param name="dimension">The dimension seen so far; −1 until the first vector sets it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static string? FindFault<T>(T observation, ref int dimension) =>
        observation switch
        {
            null => "is null",
            RealVector vector => FindFault(vector.Span, ref dimension),
            Augmented<RealVector> { Part: AugmentedPart.Original } augmented => FindFault(augmented.Value.Span, ref dimension),
            float[] values => FindFault(new ReadOnlySpan<float>(values), ref dimension),
            double[] values => Describe<double>(values, ref dimension),
            double value when !double.IsFinite(value) => Invariant($"is {value}"),
            float value when !float.IsFinite(value) => Invariant($"is {value}"),
            _ => null,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static string? FindFault(ReadOnlySpan<float> values, ref int dimension) =>
        values.Length == dimension && Vectors.AreFinite(values) ? null : Describe(values, ref dimension);

    private static string? Describe<TNumber>(ReadOnlySpan<TNumber> values, ref int dimension)
        where TNumber : INumberBase<TNumber>
    {
        if (dimension < 0)
        {
            dimension = values.Length;
        }

        for (int index = 0; index < values.Length; index++)
        {
            if (!TNumber.IsFinite(values[index]))
            {
                return Invariant($"has {values[index]} in coordinate {index}");
            }
        }

        return values.Length == dimension ? null : $"has dimension {values.Length}, but others have dimension {dimension}";
    }
}
