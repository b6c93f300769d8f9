using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The contexts on one side of a fit, each stored once however many samples and datasets repeat it.</summary>
internal sealed class ContextSet : IDisposable
{
    // A larger table would start on the large object heap, and may hold only a few values.
    private const int ExpectedPoints = 2048;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ContextSet(IReadOnlyList<ReadOnlyMemory<RealVector>> runs, string name)
    {
        PointOf = new int[runs.Sum(run => run.Length)];
        int expected = runs[0].Span[0] == runs[0].Span[^1] ? 1 : Math.Min(ExpectedPoints, runs.Max(run => run.Length));
        Dictionary<RealVector, int> known = new(expected);
        List<RealVector> points = new(expected);
        int sample = 0;
        int dimension = -1;
        foreach (ReadOnlyMemory<RealVector> run in runs)
        {
            ReadOnlySpan<RealVector> contexts = run.Span;
            for (int index = 0; index < contexts.Length; index++)
            {
                // OneTwo repeats one context throughout, and comparing is cheaper than hashing.
                if (index > 0 && contexts[index].Span == contexts[index - 1].Span)
                {
                    PointOf[sample] = PointOf[sample - 1];
                    sample++;
                    continue;
                }

                ref int point = ref CollectionsMarshal.GetValueRefOrAddDefault(known, contexts[index], out bool seen);
                if (!seen)
                {
                    point = points.Count;
                    points.Add(contexts[index]);
                    if (Observation.FindFault(contexts[index], ref dimension) is string fault)
                    {
                        throw new ArgumentException($"The {name} of sample {index} {fault}.");
                    }
                }

                PointOf[sample++] = point;
            }
        }

        Points = points;
        Recurring = HeldThrice(runs);
        (Mean, Unit, Centred) = Centre(points, dimension);
        Variances = Centred.MeanSquares();
        if (NoiseUnits.Of(Centred, Variances, Mean.Select(mean => mean / Unit)) is { } factors)
        {
            Stretch = Rescale(factors);
            Variances = Centred.MeanSquares();
        }
    }

    /// <summary>For each sample, its row of <see cref="Centred"/>.</summary>
    public int[] PointOf { get; }

    /// <summary>The distinct contexts.</summary>
    public IReadOnlyList<RealVector> Points { get; }

    /// <summary>The most contexts that one dataset holds three times each. Twice may be a real pair and a fake one.</summary>
    public int Recurring { get; }

    public bool Repeats => Recurring > 0;

    public float[] Mean { get; }

    /// <summary>The largest distance of a coordinate from its mean. Dividing by it makes a fit blind to units.</summary>
    public float Unit { get; }

    /// <summary>A further factor for each coordinate, if their <see cref="NoiseUnits"/> differ.</summary>
    public float[]? Stretch { get; }

    /// <summary>stretch · (x − mean) / unit, one row for each point.</summary>
    public FloatMatrix Centred { get; }

    public int Count => Centred.Rows;

    public int Dimension => Centred.Columns;

    public bool IsConstant => Unit == 0;

    /// <summary>Each centred coordinate's variance.</summary>
    public float[] Variances { get; }

    /// <summary>The number of coordinates that vary.</summary>
    public int Varying => Dimension - Variances.AsSpan().Count(0);

    /// <summary>The decoder that gives raw contexts these scores of their centred form.</summary>
    public LinearDecoder Decoder(Affine scores) => new(OfRaw(scores));

    /// <summary>The map of raw contexts that does what this one does with their centred form.</summary>
    public Affine OfRaw(Affine map)
    {
        FloatMatrix weights = map.Weights.ScaleRows(_ => 1.0 / Unit);
        return Affine.Around(Mean, Stretch is null ? weights : weights.ScaleColumns(Stretch), map.Biases);
    }

    /// <summary>The raw contexts whose centred forms are these rows.</summary>
    public FloatMatrix ToRaw(FloatMatrix centred)
    {
        FloatMatrix raw = centred.ScaleRows(_ => Unit);
        raw = Stretch is null ? raw : raw.ScaleColumns(Array.ConvertAll(Stretch, factor => 1 / factor));
        for (int row = 0; row < raw.Rows; row++)
        {
            Vectors.AddScaled(Mean, 1, raw[row]);
        }

        return raw;
    }

    // The copy is pooled: at three large arrays a step, the collector would take a tenth of a run.
    public void Dispose() => ArrayPool<float>.Shared.Return(Centred.Values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (float[] Mean, float Unit, FloatMatrix Centred) Centre(List<RealVector> points, int dimension)
    {
        // Offsets from the first point are summed, so that a large common offset costs no precision.
        var centred = new FloatMatrix(points.Count, dimension, ArrayPool<float>.Shared.Rent(checked(points.Count * dimension)));
        float[] mean = points[0].Span.ToArray();
        float[] shift = new float[dimension];
        float unit = 0;
        for (int point = 0; point < points.Count; point++)
        {
            unit = Math.Max(unit, Vectors.Subtract(points[point].Span, mean, centred[point]));
            Vectors.AddScaled(centred[point], 1f / points.Count, shift);
        }

        unit = unit > 1e-30f ? unit : 0;
        for (int point = 0; point < points.Count && unit > 0; point++)
        {
            Vectors.AddScaled(shift, -1, centred[point]);
            Vectors.Scale(centred[point], 1 / unit);
        }

        Vectors.AddScaled(shift, 1, mean);
        return (mean, unit, centred);
    }

    // Stretches the points so, up to a common factor that keeps them of size 1, and returns the factors that it took.
    private float[] Rescale(float[] factors)
    {
        FloatMatrix stretched = Centred.ScaleColumns(factors);
        float largest = TensorPrimitives.MaxMagnitude<float>(stretched.Values);
        TensorPrimitives.Divide(stretched.Values, Math.Abs(largest), Centred.Values);
        return Array.ConvertAll(factors, factor => factor / Math.Abs(largest));
    }

    private int HeldThrice(IReadOnlyList<ReadOnlyMemory<RealVector>> runs)
    {
        int[] times = new int[Points.Count];
        int sample = 0;
        int most = 0;
        foreach (ReadOnlyMemory<RealVector> run in runs)
        {
            Array.Clear(times);
            for (int end = sample + run.Length, held = 0; sample < end; sample++)
            {
                if (++times[PointOf[sample]] == 3)
                {
                    most = Math.Max(most, ++held);
                }
            }
        }

        return most;
    }
}
