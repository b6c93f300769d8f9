using MathNet.Numerics.Statistics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// EPCE's kinematics, on what the clusters leave unexplained. A transition is a real pair, and with the x′ of another that
/// joins the same clusters by the same action it is a fake one. An oracle can tell them apart only if states are merged.
/// </summary>
internal sealed class ContrastiveKinematics<T>(ITwoContextRegression<T> oracle) : IKinematics<T>
{
    private const int LeastTransitions = 64;

    // In standard errors, on held-out pairs.
    private const double Significant = 3.5;

    // Scores that differ by less are equal.
    private const double Rounding = 1e-9;

    public Batch<T> Draw(ClusterModel<T> model, Doubt doubt, RoundGoal goal, long most, OracleContext context) => new(default);

    public bool HasUntested(ClusterModel<T> model, Doubt doubt) => false;

    public bool[]? Sides(ClusterModel<T> model, int step, OracleContext context)
    {
        var contrasts = new Contrasts<T>(model, step, context.Seed.Split("pairs"));
        if (contrasts.Training.Length == 0 || contrasts.Training.Length + contrasts.HeldOut.Length < LeastTransitions)
        {
            return null;
        }

        IGrouping<int, Contrast>[] byAction = [.. contrasts.Training.GroupBy(each => contrasts.Action(each.Real))];
        var fit = new Fit(
            contrasts,
            oracle.FitJointly([.. byAction.Select(contrasts.Dataset)], context),
            Array.ConvertAll(byAction, ofAction => ofAction.Key)
        );
        return TellsRealFromFake(fit, contrasts.HeldOut) ? Sides(fit, contrasts, model.Pool[step].Count) : null;
    }

    private static bool TellsRealFromFake(Fit fit, Contrast[] heldOut)
    {
        int[] real = Array.ConvertAll(heldOut, each => each.Real);
        int[] fake = Array.ConvertAll(heldOut, each => each.Fake);
        double[] margins = [.. fit.Scores(real, real).Zip(fit.Scores(real, fake), (ofReal, ofFake) => ofReal - ofFake)];
        return margins.Mean() * Math.Sqrt(margins.Length) > Significant * margins.StandardDeviation();
    }

    // A visit's side is whether its x leads to one fixed member of its cluster more than the others on its route do.
    private static bool[] Sides(Fit fit, Contrasts<T> contrasts, int visits)
    {
        int[] all = contrasts.Transitions;
        int ClusterOf(int transition) => contrasts.Route(transition).Cluster;
        var anchors = contrasts.Training.Select(each => each.Real).Concat(all).DistinctBy(ClusterOf).ToDictionary(ClusterOf);
        double[] scores = fit.Scores(all, Array.ConvertAll(all, transition => anchors[ClusterOf(transition)]));
        bool[] sides = new bool[visits];
        foreach (IEnumerable<int> route in Enumerable.Range(0, all.Length).GroupBy(index => contrasts.Route(all[index])))
        {
            double middle = route.Average(index => scores[index]);
            foreach (int index in route)
            {
                sides[all[index]] = scores[index] > middle + Rounding;
            }
        }

        return sides;
    }

    // The oracle's f(x, x′; a), with an output for each of some actions.
    private sealed class Fit(Contrasts<T> contrasts, IJointPairPredictor<T> predictor, int[] actions)
    {
        // For the x and a of some transitions, and the x′ of as many others; 0 for an action that was not fitted.
        public double[] Scores(int[] starts, int[] ends)
        {
            double[] rows = new double[starts.Length * actions.Length];
            predictor.Predict(Array.ConvertAll(starts, contrasts.Before), Array.ConvertAll(ends, contrasts.After), rows);
            JointFit.CheckRange(rows, "oracle's prediction");
            double Score(int start, int row) =>
                Array.IndexOf(actions, contrasts.Action(start)) is >= 0 and int output
                    ? rows[(row * actions.Length) + output]
                    : 0;
            return [.. starts.Select(Score)];
        }
    }
}
