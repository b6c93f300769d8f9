using System.Runtime.CompilerServices;
using Oracles.Numerics;

namespace Oracles.Planning;

/// <summary>
/// The replay planner: PSDP with no new episodes. States with the same backward kinematics are entered in fixed
/// proportions, so E[V(x′) | x, a] = Σ_c P(c | x, a) · E[V | c], and a policy is one backward pass over fitted steps.
/// </summary>
internal sealed class ReplayPlan<T>
{
    private readonly StepModel<T>[] _models;
    private readonly GreedyPolicy<T> _policy;

    /// <summary>Plans to end in a set of clusters of the step after the last model.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReplayPlan(StepModel<T>[] models, int[] target)
    {
        (_models, Target) = (models, target);
        var rules = new GreedyRule<T>[models.Length];
        double[] values = new double[models[^1].Clusters];
        Array.ForEach(target, cluster => values[cluster] = 1);
        for (int step = models.Length - 1; step >= 0; step--)
        {
            StepModel<T> model = models[step];
            double[] groupValues = new double[model.Dynamics.Length],
                before = new double[model.Mixing.Length];
            for (int group = 0; group < groupValues.Length; group++)
            {
                groupValues[group] = Greedy.Best(model.Dynamics[group], values).Value;
            }

            for (int cluster = 0; cluster < before.Length; cluster++)
            {
                before[cluster] = Greedy.Expectation(model.Mixing[cluster], groupValues);
            }

            (rules[step], values) = (new(model.Predictor, Lowered(values)), before);
        }

        _policy = new(models[0].ActionCount, rules);
        Ends = Walk(null);
    }

    public IPolicy<T> Policy => _policy;

    public int[] Target { get; }

    /// <summary>The predicted distribution over the clusters of the last step.</summary>
    public double[] Ends { get; }

    public double Reach => Target.Sum(cluster => Ends[cluster]);

    /// <summary>
    /// Subtracts the least value. Greedy actions stay the same, but stop depending on how well a predictor's rows sum to
    /// 1.
    /// </summary>
    public static double[] Lowered(double[] values)
    {
        double least = values.Min();
        return Array.ConvertAll(values, value => value - least);
    }

    /// <summary>For each step, the reach that this policy may lose there because the counts are finite.</summary>
    public (double Mean, double Variance)[] Regrets()
    {
        var regrets = new (double Mean, double Variance)[_models.Length];
        Walk(regrets);
        return regrets;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Mean, double Variance) Regret(StepModel<T> model, int group, int chosen, double[] values)
    {
        (double best, double bestVariance) = Estimate(model, group, chosen, values);
        (double Mean, double Variance) regret = (0, 0);
        for (int action = 0; action < model.ActionCount; action++)
        {
            (double mean, double variance) = Estimate(model, group, action, values);
            (double Mean, double Variance) loss =
                action == chosen ? regret : Statistics.PositivePart(mean - best, variance + bestVariance);
            regret = loss.Mean > regret.Mean ? loss : regret;
        }

        return regret;
    }

    // An action's value, and the variance of that estimate.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Mean, double Variance) Estimate(StepModel<T> model, int group, int action, double[] values)
    {
        ReadOnlySpan<double> outcomes = model.Outcomes(group, action),
            counts = model.Counts[group].AsSpan(action * values.Length);
        (double mean, double square, double tries) = (0, 0, 0);
        for (int cluster = 0; cluster < values.Length; cluster++)
        {
            mean += outcomes[cluster] * values[cluster];
            square += outcomes[cluster] * values[cluster] * values[cluster];
            tries += counts[cluster];
        }

        return (mean, Math.Max(0, square - (mean * mean)) / Math.Max(1, tries));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Walk((double Mean, double Variance)[]? regrets)
    {
        double[] clusters = [1];
        for (int step = 0; step < _models.Length; step++)
        {
            (StepModel<T> model, GreedyRule<T> rule) = (_models[step], _policy.Rules[step]);
            double[] next = new double[model.Clusters];
            for (int group = 0; group < model.Dynamics.Length; group++)
            {
                double mass = 0;
                for (int cluster = 0; cluster < clusters.Length; cluster++)
                {
                    mass += clusters[cluster] * model.Mixing[cluster][group];
                }

                if (mass > 0)
                {
                    int action = rule.BestAction(model.Dynamics[group]);
                    ReadOnlySpan<double> outcomes = model.Outcomes(group, action);
                    for (int cluster = 0; cluster < next.Length; cluster++)
                    {
                        next[cluster] += mass * outcomes[cluster];
                    }

                    if (regrets is not null)
                    {
                        (double mean, double variance) = Regret(model, group, action, rule.Values);
                        regrets[step] = (regrets[step].Mean + (mass * mean), regrets[step].Variance + (mass * mass * variance));
                    }
                }
            }

            clusters = next;
        }

        return clusters;
    }
}
