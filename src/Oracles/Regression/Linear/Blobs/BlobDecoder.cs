using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// The linear decoder of blobs, which also knows when a context lies in none of them. Among many that lie far apart it guesses,
/// and scores them all only where the guess is too far to be sure.
/// </summary>
internal sealed class BlobDecoder : ICellDecoder<RealVector>
{
    // With fewer blobs or coordinates, a guess and its proof cost over half as much as the scores.
    private const int ManyBlobs = 6 * Sketch.Directions;
    private const int ManyCoordinates = 3 * Sketch.Directions;

    private readonly FloatMatrix _centres;
    private readonly float[]? _stretch;
    private readonly double[] _radii;
    private readonly (Sketch Sketch, double[] Sure)? _shortcut;

    public BlobDecoder(ContextSet contexts, SizedBlobs sized)
    {
        (Blobs blobs, Extent[] extents) = sized;
        double unit = contexts.Unit;
        Linear = contexts.Decoder(new(blobs.Centres, blobs.Biases(cell => extents[cell].Spread)));
        _radii = Array.ConvertAll(extents, extent => extent.Radius * unit * unit);
        _centres = contexts.ToRaw(blobs.Centres);
        _stretch = contexts.Stretch;
        if (_stretch is null && Cells >= ManyBlobs && contexts.Dimension >= ManyCoordinates)
        {
            double[] sure = [.. Enumerable.Range(0, Cells).Select(blobs.SureRadius)];
            bool areMostSure = 2 * sure.Count(each => each > blobs.Spread) > Cells;
            _shortcut = areMostSure ? (new(_centres), Array.ConvertAll(sure, each => each * unit * unit)) : null;
        }
    }

    public LinearDecoder Linear { get; }

    public int Cells => Linear.Cells;

    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells)
    {
        if (_shortcut is not var (sketch, sure))
        {
            Linear.Decode(contexts, cells);
            return;
        }

        foreach (RealVector context in contexts)
        {
            Linear.Scores.Checked(context.Span);
        }

        sketch.Guess(contexts, cells);
        List<int> places = [];
        List<RealVector> doubtful = [];
        for (int index = 0; index < contexts.Length; index++)
        {
            if (!(Vectors.Separation(contexts[index].Span, _centres[cells[index]]) < sure[cells[index]]))
            {
                places.Add(index);
                doubtful.Add(contexts[index]);
            }
        }

        int[] scored = Linear.Decode([.. doubtful]);
        for (int index = 0; index < scored.Length; index++)
        {
            cells[places[index]] = scored[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells, Span<bool> recognised)
    {
        Decode(contexts, cells);
        for (int index = 0; index < contexts.Length; index++)
        {
            recognised[index] = Offset(contexts[index].Span, _centres[cells[index]]) <= _radii[cells[index]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Offset(ReadOnlySpan<float> context, ReadOnlySpan<float> centre) =>
        _stretch is null ? Vectors.Separation(context, centre) : StretchedOffset(context, centre);

    private float StretchedOffset(ReadOnlySpan<float> context, ReadOnlySpan<float> centre)
    {
        Span<float> offset = stackalloc float[centre.Length];
        Vectors.Subtract(context, centre, offset);
        TensorPrimitives.Multiply(offset, _stretch, offset);
        return Vectors.Dot(offset, offset);
    }
}
