using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>The cell with the highest affine score.</summary>
internal sealed class LinearDecoder(Affine scores) : ICellDecoder<RealVector>
{
    public Affine Scores => scores;

    public int Cells => scores.Biases.Length;

    public static LinearDecoder Constant(int dimension) => new(new(new FloatMatrix(1, dimension), [0]));

    public void Decode(ReadOnlySpan<RealVector> contexts, Span<int> cells) => scores.ArgMax(contexts, cells);
}
