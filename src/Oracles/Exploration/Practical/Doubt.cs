using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>How much probability a step's policies may be missing because some action was tried too seldom.</summary>
/// <param name="Total">The most that one policy into this step is expected to lose here.</param>
/// <param name="ByCluster">The same for each cluster of this step, which says where to roll in.</param>
internal sealed record Doubt(double Total, double[] ByCluster)
{
    // A pseudo-count each way, so that an outcome never seen in a few tries is still thought possible.
    private const double Prior = 0.25;

    public static Doubt Of<T>(Frontier<T> from, StepModel<T> model, Frontier<T> to)
    {
        double[] regrets = new double[model.Mixing.Length];
        int[][] targets = to.Targets;
        foreach (int[] origin in from.Targets)
        {
            for (int group = 0; group < model.Dynamics.Length; group++)
            {
                // Only tries from this origin count: an oracle may have lumped a barely tried state with a well tried one.
                double[] tries = [.. Enumerable.Range(0, model.ActionCount).Select(action => origin.Sum(cluster => model.Tries[cluster][group][action]))];
                double regret = origin.Any(cluster => model.Mixing[cluster][group] > 0) ? targets.Max(target => Regret(model, group, tries, target)) : 0;
                Array.ForEach(origin, cluster => regrets[cluster] += model.Mixing[cluster][group] * regret);
            }
        }

        double total = from.Plans.Length == 0 ? regrets[0] : from.Plans.Max(plan => Greedy.Expectation(plan.Ends, regrets));
        return new(total, [.. from.Reach.Zip(regrets, (reach, regret) => reach * regret)]);
    }

    private static double Regret<T>(StepModel<T> model, int group, double[] tries, int[] target)
    {
        var estimates = new (double Mean, double Variance)[tries.Length];
        int best = 0;
        double highest = -1;
        for (int action = 0; action < tries.Length; action++)
        {
            double rate = 0;
            foreach (int cluster in target)
            {
                rate += model.Outcomes(group, action)[cluster];
            }

            double mean = ((rate * tries[action]) + Prior) / (tries[action] + (2 * Prior));
            estimates[action] = (mean, mean * (1 - mean) / (tries[action] + 1 + (2 * Prior)));
            (best, highest) = rate > highest ? (action, rate) : (best, highest);
        }

        double regret = 0;
        for (int action = 0; action < tries.Length; action++)
        {
            regret = action == best ? regret : Math.Max(regret, Statistics.PositivePart(estimates[action].Mean - estimates[best].Mean, estimates[action].Variance + estimates[best].Variance).Mean);
        }

        return Math.Min(regret, 1 - estimates[best].Mean);
    }
}
