using System.Numerics.Tensors;
using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Teaches the oracle to name some cells of a step, and asks which of those it takes others for.</summary>
internal sealed class CellNamer<T>(ClusterModel<T> model, int step, IOneContextRegression<T> oracle)
{
    // Examples of each cell: as many as a fit keeps of a cluster. A rare cell's are repeated, so that all weigh alike.
    private const int Taught = FitSample.OfCluster;

    // Enough members to outvote one that is misread.
    private const int Shown = 4;

    private ILookup<int, T> Members =>
        field ??= model.Pool[step].Samples.ToArray().ToLookup(visit => model[step].CellOf[visit], model.Pool[step].ObservationOf);

    /// <summary>Whether a cell has an observation to show.</summary>
    public bool Knows(int cell) => Members.Contains(cell);

    /// <summary>For each of some cells, the one among those taught that the oracle takes it for.</summary>
    public Dictionary<int, int> TakenFor(int[] cells, int[] among, OracleContext context)
    {
        if (among is [int only])
        {
            return cells.ToDictionary(cell => cell, _ => only);
        }

        (IJointPredictor<T> predictor, int[] named) = Teach(among, context);
        int Likeliest(int cell)
        {
            FloatMatrix rows = NearestPrediction<T>.Rows(predictor, [.. Some(cell, Shown)]);
            for (int row = 1; row < rows.Rows; row++)
            {
                Vectors.AddScaled(rows[row], 1, rows[0]);
            }

            return named[TensorPrimitives.IndexOfMax<float>(rows[0])];
        }

        return cells.ToDictionary(cell => cell, Likeliest);
    }

    // With the predictor, the cell that each of its outputs names.
    private (IJointPredictor<T> Predictor, int[] Named) Teach(int[] cells, OracleContext context)
    {
        (long Cell, T Member)[] examples = [.. cells.SelectMany(cell => Some(cell, Taught), (cell, member) => (cell, member))];
        context.Seed.Split("order").CreateStream().Shuffle(examples);
        (long[] Categories, OneContextData<T> Dataset)[] outputs = Categories.Outputs(
            Array.ConvertAll(examples, example => example.Member),
            Array.ConvertAll(examples, example => example.Cell),
            cells.Length
        );
        IJointPredictor<T> predictor = oracle.FitJointly(Array.ConvertAll(outputs, output => output.Dataset), context);
        return (JointFit.CheckOutputs(predictor, outputs.Length), Array.ConvertAll(outputs, output => (int)output.Categories[0]));
    }

    private IEnumerable<T> Some(int cell, int count) =>
        Enumerable.Repeat(Members[cell], count).SelectMany(all => all).Take(count);
}
