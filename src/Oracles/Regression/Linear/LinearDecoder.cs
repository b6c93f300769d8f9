using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The cell with the highest affine score.</summary>
internal sealed class LinearDecoder(Affine scores) : ICellDecoder<RealVector>
{
    public Affine Scores => scores;

    public int Cells => scores.Biases.Length;

    public static LinearDecoder Constant(int dimension) => new(new(new FloatMatrix(1, dimension), [0]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells)
    {
        Span<float> values = Cells <= 256 ? stackalloc float[Cells] : new float[Cells];
        for (int index = 0; index < contexts.Length; index++)
        {
            scores.Apply(contexts[index].Span, values);
            cells[index] = Vectors.IndexOfMax(values);
        }
    }
}
