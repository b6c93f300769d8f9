using System.Numerics.Tensors;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// One hidden layer of rectified units, trained on squared error by AdamW. Samples are columns.
/// </summary>
internal sealed class Mlp
{
    private const int BatchSize = 128;

    // Strong decay drives the weights on irrelevant coordinates to zero.
    private const float Decay = 0.3f;

    private readonly Parameter _first;
    private readonly Parameter _biases;
    private readonly Parameter _second;
    private int _steps;

    public Mlp(int inputs, int hidden, int outputs, RandomStream random)
    {
        _first = new(hidden, inputs, 1 / MathF.Sqrt(inputs), random);
        _biases = new(1, hidden, 0.3f, random);
        _second = new(outputs, hidden, 1 / MathF.Sqrt(hidden), random);
    }

    public FloatMatrix Predict(FloatMatrix inputs)
    {
        FloatMatrix outputs = new(_second.Value.Rows, inputs.Columns);
        FloatMatrix some = new(inputs.Rows, BatchSize);
        FloatMatrix hidden = new(_first.Value.Rows, BatchSize);
        foreach (int[] samples in Enumerable.Range(0, inputs.Columns).Chunk(BatchSize))
        {
            inputs.CopyColumns(samples, some);
            Activate(some, hidden);
            FloatMatrix part = _second.Value.Times(hidden);
            for (int output = 0; output < outputs.Rows; output++)
            {
                part[output][..samples.Length].CopyTo(outputs[output][samples[0]..]);
            }
        }

        return outputs;
    }

    public void Train(FloatMatrix allInputs, FloatMatrix targets, int[] training, int steps, float rate, RandomStream random)
    {
        int[] batch = new int[BatchSize];
        FloatMatrix inputs = new(allInputs.Rows, BatchSize);
        FloatMatrix errors = new(targets.Rows, BatchSize);
        FloatMatrix hidden = new(_first.Value.Rows, BatchSize);
        FloatMatrix blame = new(hidden.Rows, BatchSize);
        for (int step = 0; step < steps; step++)
        {
            random.GetItems(training, batch.AsSpan());
            allInputs.CopyColumns(batch, inputs);
            Activate(inputs, hidden);
            targets.CopyColumns(batch, errors);
            Vectors.Scale(errors.Values, -1);
            errors.AddProduct(_second.Value, hidden);
            Array.Clear(blame.Values);
            blame.AddProduct(_second.Value.Transpose(), errors);
            Vectors.KeepWherePositive(blame.Values, hidden.Values);

            _steps++;
            _second.Update(errors.TimesTransposed(hidden).Values, rate, _steps);
            _first.Update(blame.TimesTransposed(inputs).Values, rate, _steps);
            _biases.Update([.. Enumerable.Range(0, blame.Rows).Select(unit => Vectors.Sum(blame[unit]))], rate, _steps);
        }
    }

    /// <summary>
    /// The mean of JᵀJ over some samples, for the Jacobian J: a linear map that stretches the directions the outputs
    /// depend on.
    /// </summary>
    public FloatMatrix Attention(FloatMatrix inputs)
    {
        const int Samples = 512;
        FloatMatrix some = new(inputs.Rows, Samples);
        FloatMatrix hidden = new(_first.Value.Rows, Samples);
        inputs.CopyColumns(Statistics.Spaced(Samples, inputs.Columns), some);
        Activate(some, hidden);
        float[] active = [.. hidden.Values.Select(value => value > 0 ? 1f : 0)];
        FloatMatrix outgoing = _second.Value.Transpose();
        FloatMatrix masks = new(hidden.Rows, Samples, active);
        FloatMatrix coupling = masks.TimesTransposed(masks);
        TensorPrimitives.Multiply(coupling.Values, outgoing.TimesTransposed(outgoing).Values, coupling.Values);
        FloatMatrix attention = _first.Value.Transpose().Times(coupling.Times(_first.Value));
        Vectors.Scale(attention.Values, 1 / Math.Max(1e-30f, attention.Values.Max()));
        return attention;
    }

    /// <summary>
    /// The decoder that maps centred contexts to inputs by <paramref name="map"/>, then picks the centre nearest to the outputs.
    /// </summary>
    public NeuralDecoder ToDecoder(ContextSet contexts, FloatMatrix map, FloatMatrix centres) =>
        new(
            contexts.OfRaw(new(_first.Value.Times(map), _biases.Value.Values)),
            new(new(centres.Times(_second.Value), KMeans.Biases(centres)))
        );

    private void Activate(FloatMatrix inputs, FloatMatrix hidden)
    {
        for (int unit = 0; unit < hidden.Rows; unit++)
        {
            hidden[unit].Fill(_biases.Value[0, unit]);
        }

        hidden.AddProduct(_first.Value, inputs);
        Vectors.Rectify(hidden.Values);
    }

    private sealed class Parameter
    {
        private readonly float[] _momentum;
        private readonly float[] _scale;

        public Parameter(int rows, int columns, float deviation, RandomStream random)
        {
            Value = new(rows, columns);
            _momentum = new float[rows * columns];
            _scale = new float[rows * columns];
            random.AddGaussian(Value.Values, deviation);
        }

        public FloatMatrix Value { get; }

        // It writes over the gradient.
        public void Update(float[] gradient, float rate, int step)
        {
            float corrected = rate * MathF.Sqrt(1 - MathF.Pow(0.99f, step)) / (1 - MathF.Pow(0.9f, step));

            // The small constants keep a dead unit's numbers out of the slow subnormal range.
            Follow(_momentum, gradient, 0.1f, 1e-20f);
            TensorPrimitives.Multiply<float>(gradient, gradient, gradient);
            Follow(_scale, gradient, 0.01f, 1e-14f);
            TensorPrimitives.Sqrt<float>(_scale, gradient);
            TensorPrimitives.Divide<float>(_momentum, gradient, gradient);
            Vectors.Scale(Value.Values, 1 - (rate * Decay));
            Vectors.AddScaled(gradient, -corrected, Value.Values);
        }

        private static void Follow(float[] average, float[] values, float weight, float floor)
        {
            Vectors.Scale(average, 1 - weight);
            Vectors.AddScaled(values, weight, average);
            Vectors.Shift(average, floor);
        }
    }
}
