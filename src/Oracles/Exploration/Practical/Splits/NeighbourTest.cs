using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Tests a step's cells by the clusters of the steps on either side. A state mostly looks alike at every step, and a sorting
/// that is known already needs far fewer members than one that the oracle must search for.
/// </summary>
/// <param name="model">The clusters and the pool.</param>
/// <param name="step">The step.</param>
/// <param name="test">Judges a sorting.</param>
/// <param name="byCell">Sorts visits into the cells.</param>
/// <param name="bound">The bound on states.</param>
internal sealed class NeighbourTest<T>(
    ClusterModel<T> model,
    int step,
    SplitTest<T> test,
    Func<int[], ILookup<int, int>> byCell,
    int? bound
)
{
    // Unless the bound has room, more that are not distinct may be slices of something continuous, which another step's would
    // cut finer. Set on a pendulum.
    private const int MostIndistinct = 24;

    // Only vectors are sure to be of one form at every step, and so fit for another step's predictor.
    private readonly int[] _lenders =
        model.Pool.Dimension < 0 || model[step].Indistinct > Math.Max(MostIndistinct, bound ?? 0)
            ? []
            : Array.FindAll([step + 1, step - 1], other => other <= model.Horizon && model[other].Count > 1);

    private ILookup<int, int> Members => field ??= byCell([.. model.Pool[step].Samples]);

    /// <summary>The decoder of a cell's parts, which has one cell if none was found.</summary>
    public ICellDecoder<T> Run(int cell, OracleContext context)
    {
        foreach (int lender in _lenders)
        {
            int[] members = [.. Members[cell].Take(FitSample.MostTested(model, Members.Count))];
            if (test.Confirm(members, model[lender].Decoder, context.Split("step", lender)) is { Cells: > 1 } parts)
            {
                return parts;
            }
        }

        return new SingleCell<T>();
    }
}
