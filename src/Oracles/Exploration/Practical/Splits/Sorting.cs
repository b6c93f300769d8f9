using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>Some observations in a few parts, by what a predictor makes of them. It uses none of their labels.</summary>
/// <param name="Sorter">Decodes the parts.</param>
/// <param name="Parts">Of each observation.</param>
/// <param name="Predictions">A row for each; null where the predictor's own cells serve.</param>
internal sealed record Sorting<T>(ICellDecoder<T> Sorter, int[] Parts, FloatMatrix? Predictions)
{
    // Later tests find what so few miss.
    private const int MostParts = 4;
    private const int MostOwnCells = 4 * MostParts;

    /// <summary>By the predictor's own cells if they are few, and else by k-means on its predictions.</summary>
    public static Sorting<T> Of(IJointPredictor<T> predictor, T[] observations, OracleContext context)
    {
        if (predictor is ICellDecoder<T> { Cells: <= MostOwnCells } cells)
        {
            return new(cells, cells.Decode(observations), Predictions: null);
        }

        FloatMatrix predictions = NearestPrediction<T>.Rows(predictor, observations);
        Partition partition = KMeans.Cluster(predictions.Transpose(), MostParts, context.Seed.Split("parts").CreateStream());
        return new(new NearestPrediction<T>(predictor, partition.Means()), partition.CellOf, predictions);
    }
}
