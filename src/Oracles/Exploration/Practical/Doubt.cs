using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>How much probability a step's policies may be missing because some action was tried too seldom.</summary>
/// <param name="Total">The most that one policy into this step is expected to lose here.</param>
/// <param name="ByCluster">The same for each cluster of this step, which says where to roll in.</param>
/// <param name="ByAction">The same as <c>[group][action]</c>, which says what to try there.</param>
internal sealed record Doubt(double Total, double[] ByCluster, double[][] ByAction)
{
    // A pseudo-count each way, so that an outcome never seen in a few tries is still thought possible.
    private const double Prior = 0.25;

    public static Doubt Of<T>(Frontier<T> from, StepModel<T> model, Frontier<T> to)
    {
        (double[] regrets, double[] reach, int[][] targets) = (new double[model.Mixing.Length], from.Reach, to.Targets);
        double[][] byAction = Array.ConvertAll(model.Dynamics, _ => new double[model.ActionCount]);
        foreach (int[] origin in from.Targets)
        {
            for (int group = 0; group < model.Dynamics.Length; group++)
            {
                if (origin.Sum(cluster => reach[cluster] * model.Mixing[cluster][group]) is > 0 and double mass)
                {
                    // Only tries from this origin count: an oracle may have lumped a barely tried state with a well tried one.
                    double[] tries =
                    [
                        .. Enumerable
                            .Range(0, model.ActionCount)
                            .Select(action => origin.Sum(cluster => model.Tries[cluster][group][action])),
                    ];
                    double regret = targets.Max(target => Regret(model, group, tries, target, mass, byAction[group]));
                    Array.ForEach(origin, cluster => regrets[cluster] += model.Mixing[cluster][group] * regret);
                }
            }
        }

        double total = from.Plans.Length == 0 ? regrets[0] : from.Plans.Max(plan => Greedy.Expectation(plan.Ends, regrets));
        return new(total, [.. reach.Zip(regrets, (mass, regret) => mass * regret)], byAction);
    }

    /// <summary>The policy that mostly tries the actions in doubt at a step, and is uniform afterwards.</summary>
    public IPolicy<T> Probe<T>(StepModel<T> model, int step, OracleContext context) =>
        new ProbingPolicy<T>(model, step, ByAction, context with { Threads = 1 });

    // The expected loss from taking the action that seems best. Each comparison is charged to whichever side is less certain.
    private static double Regret<T>(StepModel<T> model, int group, double[] tries, int[] target, double mass, double[] charges)
    {
        var estimates = new (double Mean, double Variance)[tries.Length];
        (int best, double highest) = (0, -1);
        for (int action = 0; action < tries.Length; action++)
        {
            double rate = 0;
            foreach (int cluster in target)
            {
                rate += model.Outcomes(group, action)[cluster];
            }

            double mean = ((rate * tries[action]) + Prior) / (tries[action] + (2 * Prior));
            estimates[action] = (mean, mean * (1 - mean) / (tries[action] + 1 + (2 * Prior)));
            (best, highest) = tries[action] > 0 && rate > highest ? (action, rate) : (best, highest);
        }

        double regret = 0;
        for (int action = 0; action < tries.Length; action++)
        {
            double loss =
                action == best
                    ? 0
                    : Math.Min(
                        1 - estimates[best].Mean,
                        Statistics
                            .PositivePart(
                                estimates[action].Mean - estimates[best].Mean,
                                estimates[action].Variance + estimates[best].Variance
                            )
                            .Mean
                    );
            int unsure = estimates[action].Variance >= estimates[best].Variance ? action : best;
            (regret, charges[unsure]) = (Math.Max(regret, loss), Math.Max(charges[unsure], mass * loss));
        }

        return regret;
    }

    private sealed class ProbingPolicy<T>(StepModel<T> model, int probedStep, double[][] doubts, OracleContext context)
        : IPolicy<T>
    {
        // The doubts come from the oracle's groups, which may be the very thing that is wrong.
        private const double UniformShare = 0.3;

        private readonly double[][] _rows = Array.ConvertAll(doubts, row =>
        {
            double total = row.Sum(doubt => (doubt * doubt) + 1e-12);
            return Array.ConvertAll(row, doubt =>
                (UniformShare / row.Length) + ((1 - UniformShare) * ((doubt * doubt) + 1e-12) / total)
            );
        });

        public int ActionCount => model.ActionCount;

        public void GetProbabilities(int step, ReadOnlySpan<T> observations, Span<double> probabilities)
        {
            probabilities.Fill(1.0 / ActionCount);
            int[] groups = step == probedStep ? model.Groups.Label(observations.ToArray(), context) : [];
            for (int index = 0; index < groups.Length; index++)
            {
                _rows[groups[index]].CopyTo(probabilities[(index * ActionCount)..]);
            }
        }
    }
}
