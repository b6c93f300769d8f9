using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// What vectors carry from step to step within their clusters. If actions or routes affect it, it is no distractor, but
/// state that the clusters have left out. The test of a cluster may miss that, since the oracle sees one step of one cluster's
/// members. This check reads the vectors themselves, on both sides of a move and in all clusters at once.
/// </summary>
internal static class Remainder
{
    // The search is cubic in the coordinates, and needs so many transitions for each.
    private const int MostCoordinates = 256;
    private const int LeastForEach = 10;

    // On the tuning runs these keep the check to about 2% of the time.
    private const int MostTransitions = 1 << 18;
    private const int MostSearched = 1 << 14;
    private const int MostDirections = 16;

    // From one step to the next. What hardly changes is tied to the clusters by any policy that once followed it: on the tuning
    // runs of `honesty`, bits that flip with chance 0.02 or less seemed to be steered.
    private const double MostCorrelation = 0.9;
    private const double LeastCorrelation = 0.1;

    /// <summary>What it may cost a policy; nothing if chance explains it, or if the observations are not vectors.</summary>
    public static Loss Of<T>(ClusterModel<T> model, double[][] reach, OracleContext context) =>
        model is ClusterModel<RealVector> { Pool.Dimension: > 0 } vectors
            ? Loss.Worst([AlongDirections(vectors), Carryover.OfIndistinct(vectors, reach, context)])
            : Loss.None;

    private static Loss AlongDirections(ClusterModel<RealVector> model)
    {
        if (model.Pool.Dimension > MostCoordinates)
        {
            return Loss.None;
        }

        Passage[] passages = Passage.In(model, MostTransitions);
        Passage[] searched = Statistics.Spaced(MostSearched, passages);
        if (searched.Length < LeastForEach * model.Pool.Dimension)
        {
            return Loss.None;
        }

        FloatMatrix before = Passage.Rows(searched, passage => passage.Before, passage => passage.From, FloatMatrix.Centred);
        FloatMatrix after = Passage.Rows(searched, passage => passage.After, passage => passage.To, FloatMatrix.Centred);
        (double[] correlations, FloatMatrix directions) = SlowDirections.Of(before, after);
        if (ActionEffect.StepOf(searched, before.TimesTransposed(directions), after.TimesTransposed(directions)) is int step)
        {
            return new(1, step);
        }

        // Half as much again as the most that chance gives among so many coordinates.
        double least = Math.Max(LeastCorrelation, 1.5 * Math.Sqrt(2.0 * model.Pool.Dimension / searched.Length));
        bool Persists(int direction) => correlations[direction] > least && correlations[direction] <= MostCorrelation;
        int[] slow = [.. Enumerable.Range(0, correlations.Length).Where(Persists).Take(MostDirections)];
        var test = new RouteEffect(passages);
        return Loss.Worst(
            from direction in slow
            let effect = test.Along(directions[direction].ToArray(), correlations[direction])
            where effect.Evidence > ControlledStates.Needed(slow.Length)
            select effect.Loss
        );
    }
}
