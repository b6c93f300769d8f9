using System.Runtime.CompilerServices;

namespace Oracles.Numerics;

/// <summary>Guesses the nearest of many centres from a few random directions, at a part of the cost of finding it.</summary>
internal sealed class Sketch
{
    /// <summary>Enough for nearly every guess to be right among the 500 noisy states of the `states` benchmark.</summary>
    public const int Directions = 16;

    private readonly FloatMatrix _directions;
    private readonly Affine _scores;

    public Sketch(FloatMatrix centres)
    {
        _directions = new(Directions, centres.Columns);
        new Seed(0).CreateStream().AddGaussian(_directions.Values, 1);
        FloatMatrix seen = centres.TimesTransposed(_directions);
        _scores = new(seen, KMeans.Biases(seen));
    }

    /// <summary>Writes a centre's row for each point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Guess(ReadOnlySpan<RealVector> points, Span<int> rows)
    {
        using Scratch<float> values = new(points.Length * Directions);
        using Scratch<RealVector> seen = new(points.Length);
        for (int index = 0; index < points.Length; index++)
        {
            Products.Dots(_directions, points[index].Span, values.Span.Slice(index * Directions, Directions));
            seen.Array[index] = new(values.Array, index * Directions, Directions);
        }

        _scores.ArgMax(seen.Span, rows);
    }
}
