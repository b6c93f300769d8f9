using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Oracles.Numerics;

/// <summary>
/// An affine map laid out to find its highest output for four inputs at once. Each lane holds an output, so no sum crosses
/// lanes, and an input's result does not depend on its neighbours.
/// </summary>
internal sealed class AffineTile
{
    private const int Width = 16;

    private readonly Affine _map;

    // For each panel of outputs, their biases and then their weights for each coordinate.
    private readonly Vector512<float>[] _panels;

    public AffineTile(Affine map)
    {
        (int outputs, int length) = (map.Weights.Rows, map.Weights.Columns + 1);
        int panels = (outputs + Width - 1) / Width;
        (_map, _panels) = (map, new Vector512<float>[panels * length]);
        Span<float> values = MemoryMarshal.Cast<Vector512<float>, float>(_panels.AsSpan());
        for (int output = 0; output < panels * Width; output++)
        {
            int first = (output / Width * length * Width) + (output % Width);
            values[first] = output < outputs ? map.Biases[output] : float.NegativeInfinity;
            for (int column = 1; column < length && output < outputs; column++)
            {
                values[first + (column * Width)] = map.Weights[output, column - 1];
            }
        }
    }

    /// <summary>Writes the first highest output of each input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ArgMax(ReadOnlySpan<RealVector> inputs, Span<int> highest)
    {
        int length = _map.Weights.Columns + 1,
            last = inputs.Length - 1;
        for (int row = 0; row <= last; row += 4)
        {
            // Past the last input, repeat it: cheaper than a second loop.
            ref float x0 = ref _map.First(inputs[row]);
            ref float x1 = ref _map.First(inputs[Math.Min(row + 1, last)]);
            ref float x2 = ref _map.First(inputs[Math.Min(row + 2, last)]);
            ref float x3 = ref _map.First(inputs[Math.Min(row + 3, last)]);
            (Leaders l0, Leaders l1, Leaders l2, Leaders l3) = (new(), new(), new(), new());
            for (int start = 0, first = 0; start < _panels.Length; start += length, first += Width)
            {
                ReadOnlySpan<Vector512<float>> weights = _panels.AsSpan(start + 1, length - 1);
                Vector512<float> a0 = _panels[start],
                    a1 = a0,
                    a2 = a0,
                    a3 = a0,
                    b0 = default,
                    b1 = default,
                    b2 = default,
                    b3 = default;
                for (int column = 0; column < weights.Length; column++)
                {
                    Vector512<float> weight = weights[column];
                    Add(weight, Unsafe.Add(ref x0, column), ref a0, ref b0);
                    Add(weight, Unsafe.Add(ref x1, column), ref a1, ref b1);
                    Add(weight, Unsafe.Add(ref x2, column), ref a2, ref b2);
                    Add(weight, Unsafe.Add(ref x3, column), ref a3, ref b3);
                }

                l0.Offer(a0 + b0, first);
                l1.Offer(a1 + b1, first);
                l2.Offer(a2 + b2, first);
                l3.Offer(a3 + b3, first);
            }

            highest[Math.Min(row + 3, last)] = l3.Output;
            highest[Math.Min(row + 2, last)] = l2.Output;
            highest[Math.Min(row + 1, last)] = l1.Output;
            highest[row] = l0.Output;
        }
    }

    // Two sums take turns, so that a multiply need not wait for the one before. Narrower registers split one sum into as many.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Vector512<float> weights, float input, ref Vector512<float> sum, ref Vector512<float> other)
    {
        sum = Vector512.MultiplyAddEstimate(weights, Vector512.Create(input), sum);
        if (Vector512.IsHardwareAccelerated)
        {
            (sum, other) = (other, sum);
        }
    }

    // The first highest score in each lane so far. Lanes are compared only at the end, since that costs as much as a short input.
    private struct Leaders()
    {
        private Vector512<float> _scores = Vector512.Create(float.NegativeInfinity);
        private Vector512<int> _firsts;

        public readonly int Output
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                Vector256<float> half = Vector256.MaxNative(_scores.GetLower(), _scores.GetUpper());
                Vector128<float> most = Vector128.MaxNative(half.GetLower(), half.GetUpper());
                most = Vector128.MaxNative(most, Vector128.Shuffle(most, Vector128.Create(2, 3, 0, 1)));
                var highest = Vector512.Create(float.MaxNative(most[0], most[1]));
                Vector512<uint> isBeaten = Vector512.LessThan(_scores, highest).AsUInt32(),
                    outputs = (_firsts.AsUInt32() + Vectors.Indices) | isBeaten;
                Vector256<uint> fewer = Vector256.Min(outputs.GetLower(), outputs.GetUpper());
                Vector128<uint> least = Vector128.Min(fewer.GetLower(), fewer.GetUpper());
                least = Vector128.Min(least, Vector128.Shuffle(least, Vector128.Create(2u, 3, 0, 1)));
                return (int)Vector128.Min(least, Vector128.Shuffle(least, Vector128.Create(1u, 0, 3, 2))).ToScalar();
            }
        }

        // Panels come in rising order, so a mask and a maximum do for a selection.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(Vector512<float> scores, int first)
        {
            _firsts = Vector512.Max(_firsts, Vector512.GreaterThan(scores, _scores).AsInt32() & Vector512.Create(first));
            _scores = Vector512.MaxNative(scores, _scores);
        }
    }
}
