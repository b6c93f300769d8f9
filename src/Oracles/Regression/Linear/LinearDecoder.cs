using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The cell with the highest affine score.</summary>
internal sealed class LinearDecoder(Affine scores) : ICellDecoder<RealVector>
{
    // A tile scores 16 cells at a time, so with fewer than these too much of its work is wasted.
    private const int LeastForTiles = 12;

    public Affine Scores => scores;

    public int Cells => scores.Biases.Length;

    private AffineTile Tile => field ??= new(scores);

    public static LinearDecoder Constant(int dimension) => new(new(new FloatMatrix(1, dimension), [0]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells)
    {
        if (Cells >= LeastForTiles)
        {
            Tile.ArgMax(contexts, cells);
            return;
        }

        Span<float> values = stackalloc float[Cells];
        for (int index = 0; index < contexts.Length; index++)
        {
            scores.Apply(contexts[index].Span, values);
            cells[index] = Vectors.IndexOfMax(values);
        }
    }
}
