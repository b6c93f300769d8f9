using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The linear decoder of blobs, which also knows when a context lies in none of them.</summary>
internal sealed class BlobDecoder : ICellDecoder<RealVector>
{
    private readonly FloatMatrix _centres;
    private readonly double[] _radii;

    public BlobDecoder(ContextSet contexts, Blobs blobs, Func<int, double> radius)
    {
        double unit = contexts.Unit;
        Linear = contexts.Decoder(new(blobs.Centres, blobs.Biases()));
        _radii = [.. Enumerable.Range(0, Cells).Select(cell => radius(cell) * unit * unit)];
        _centres = blobs.Centres.ScaleRows(_ => unit);
        for (int cell = 0; cell < Cells; cell++)
        {
            Vectors.AddScaled(contexts.Mean, 1, _centres[cell]);
        }
    }

    public LinearDecoder Linear { get; }

    public int Cells => Linear.Cells;

    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells) => Linear.Decode(contexts, cells);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells, Span<bool> recognised)
    {
        Linear.Decode(contexts, cells);
        for (int index = 0; index < contexts.Length; index++)
        {
            recognised[index] = Vectors.Separation(contexts[index].Span, _centres[cells[index]]) <= _radii[cells[index]];
        }
    }
}
