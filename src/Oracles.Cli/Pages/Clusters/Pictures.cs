using System.Numerics.Tensors;
using System.Text.Json;

namespace Oracles.Cli;

/// <summary>The observations that a page shows, each once, as bytes. A plain vector is laid out as a square.</summary>
/// <param name="length">The coordinates to draw, from the first.</param>
/// <param name="image">Their shape; null for plain vectors.</param>
internal sealed class Pictures(int length, ImageShape? image)
{
    // Pictures shrink until all of them fit in so many bytes, and none is much sharper than a screen shows it.
    private const int MostBytes = 1_500_000;
    private const int MostSide = 128;

    private readonly OrderedDictionary<RealVector, int> _numbers = [];

    public bool AreImages => image is not null;

    /// <summary>Returns the picture's number.</summary>
    public int Add(RealVector observation) =>
        _numbers.TryAdd(observation, _numbers.Count) ? _numbers.Count - 1 : _numbers[observation];

    public void Write(Utf8JsonWriter json)
    {
        int side = Math.Max(1, (int)Math.Ceiling(Math.Sqrt(length)));
        ImageShape whole = image ?? new(Math.Max(1, (length + side - 1) / side), side, 1);
        int block = (Math.Max(whole.Rows, whole.Columns) + MostSide - 1) / MostSide;
        while (block < whole.Columns && (long)Size(Shrunk(whole, block)) * _numbers.Count > MostBytes)
        {
            block++;
        }

        ImageShape shown = Shrunk(whole, block);
        (float low, float high) = Range();
        byte[] pixels = new byte[Size(shown) * _numbers.Count];
        foreach ((RealVector observation, int number) in _numbers)
        {
            float[] values = Shrink(observation.Span[..length], whole, block);
            for (int index = 0; index < values.Length; index++)
            {
                pixels[(number * values.Length) + index] = (byte)MathF.Round(255 * (values[index] - low) / (high - low));
            }
        }

        json.WriteBoolean("areImages", AreImages);
        json.WriteNumber("rows", shown.Rows);
        json.WriteNumber("columns", shown.Columns);
        json.WriteNumber("channels", shown.Channels);
        json.WriteNumber("block", block);
        json.WriteBase64String("pixels", pixels);
    }

    private static int Size(ImageShape shape) => shape.Rows * shape.Columns * shape.Channels;

    private static ImageShape Shrunk(ImageShape shape, int block) =>
        new((shape.Rows + block - 1) / block, (shape.Columns + block - 1) / block, shape.Channels);

    // One scale for all, so that equal colours are equal numbers. A vector's has 0 in the middle.
    private (float Low, float High) Range()
    {
        float low = 0;
        float high = float.Epsilon;
        foreach (RealVector observation in _numbers.Keys.Where(_ => length > 0))
        {
            low = Math.Min(low, TensorPrimitives.Min(observation.Span[..length]));
            high = Math.Max(high, TensorPrimitives.Max(observation.Span[..length]));
        }

        return AreImages ? (low, high) : (-Math.Max(high, -low), Math.Max(high, -low));
    }

    // A block of an image becomes its mean. One of a vector keeps its largest number, or a one-hot vector would fade away.
    private float[] Shrink(ReadOnlySpan<float> numbers, ImageShape whole, int block)
    {
        ImageShape shown = Shrunk(whole, block);
        float[] values = new float[Size(shown)];
        for (int pixel = 0; pixel < numbers.Length / whole.Channels; pixel++)
        {
            int row = pixel / whole.Columns / block;
            int column = pixel % whole.Columns / block;
            int area = Math.Min(block, whole.Rows - (row * block)) * Math.Min(block, whole.Columns - (column * block));
            for (int channel = 0; channel < shown.Channels; channel++)
            {
                ref float value = ref values[(((row * shown.Columns) + column) * shown.Channels) + channel];
                float number = numbers[(pixel * whole.Channels) + channel];
                value = AreImages ? value + (number / area) : MathF.MaxMagnitude(value, number);
            }
        }

        return values;
    }
}
