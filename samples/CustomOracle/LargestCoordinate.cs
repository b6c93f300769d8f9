using System.Numerics.Tensors;
using Oracles;

// A learner for observations whose largest coordinate gives the state away.
internal sealed class LargestCoordinate : ITwoContextRegression<RealVector>
{
    public IPairPredictor<RealVector> Fit(TwoContextData<RealVector> data, OracleContext context)
    {
        Dictionary<(int, int), double> means = Enumerable
            .Range(0, data.Count)
            .GroupBy(i => Cells(data.First.Span[i], data.Second.Span[i]), i => data.Labels.Span[i])
            .ToDictionary(cell => cell.Key, cell => cell.Average());
        return Predictor.FromPair<RealVector>((first, second) => means.GetValueOrDefault(Cells(first, second)));
    }

    private static (int, int) Cells(RealVector first, RealVector second) =>
        (TensorPrimitives.IndexOfMax(first.Span), TensorPrimitives.IndexOfMax(second.Span));
}
