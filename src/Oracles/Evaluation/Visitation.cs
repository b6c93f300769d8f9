using System.Numerics.Tensors;
using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>A policy that sees the hidden state: the probability of an action, at a step from 1.</summary>
public delegate double HiddenPolicy(int step, int state, int action);

/// <summary>Exact visiting probabilities in a hidden model. Results are indexed <c>[step − 1][state]</c>.</summary>
public static class Visitation
{
    /// <summary>max_π d^π_h(s) for every step and state, by dynamic programming.</summary>
    public static double[][] Best(HiddenModel model)
    {
        (int Next, double Chance)[][][] outcomes = OutcomesBefore(Guard.NotNull(model), model.Horizon);
        return [.. Enumerable.Range(1, model.Horizon).Select(step => BestAfter(model, outcomes[..(step - 1)]))];
    }

    /// <summary>d^π_h(s) for a policy that sees the hidden state.</summary>
    public static double[][] Of(HiddenModel model, HiddenPolicy policy)
    {
        ArgumentNullException.ThrowIfNull(policy);
        var visits = new List<double[]> { Guard.NotNull(model).Initial.ToArray() };
        double[] probabilities = new double[model.StateCount * model.ActionCount];
        for (int step = 1; step < model.Horizon; step++)
        {
            for (int pair = 0; pair < probabilities.Length; pair++)
            {
                probabilities[pair] = policy(step, pair / model.ActionCount, pair % model.ActionCount);
            }

            visits.Add(Advance(model, step, visits[^1], probabilities));
        }

        return [.. visits];
    }

    /// <summary>
    /// What a policy on observations does in each hidden state, estimated from samples of the emission. Beside an exogenous
    /// process it is what the policy does there in its own episodes, so that the two visit each state equally often.
    /// </summary>
    /// <param name="policy">The policy.</param>
    /// <param name="mdp">The model and its emission.</param>
    /// <param name="seed">Decides the samples.</param>
    /// <param name="samples">Observations for each step and state.</param>
    public static HiddenPolicy Project<T>(IPolicy<T> policy, BlockMdp<T> mdp, Seed seed = default, int samples = 2048)
    {
        Guard.AtLeast(samples, 1);
        if (Guard.NotNull(policy).ActionCount != Guard.NotNull(mdp).ActionCount)
        {
            throw new ArgumentException(
                $"A policy has {policy.ActionCount} actions, but the environment has {mdp.ActionCount}.",
                nameof(policy)
            );
        }

        double[] everywhere = [.. Enumerable.Repeat(1.0, mdp.Model.StateCount)];
        double[] ActionsAt(int step) =>
            new StateSamples<T>(mdp, step, samples, seed.Split("projection", step)).Actions(policy, everywhere);
        double[][] table = mdp.Exogenous is null
            ? [.. Enumerable.Range(1, mdp.Horizon).Select(ActionsAt)]
            : ExogenousVisits.Actions(policy, mdp, samples, seed.Split("projection"));
        return (step, state, action) => table[step - 1][(state * mdp.ActionCount) + action];
    }

    /// <summary>One step of the forward recursion, with action probabilities indexed <c>state * |A| + action</c>.</summary>
    internal static double[] Advance(HiddenModel model, int step, ReadOnlySpan<double> visits, ReadOnlySpan<double> policy)
    {
        double[] next = new double[model.StateCount];
        for (int state = 0; state < visits.Length; state++)
        {
            for (int action = 0; action < model.ActionCount; action++)
            {
                double mass = visits[state] * policy[(state * model.ActionCount) + action];
                ReadOnlySpan<double> row = mass > 0 ? model.Transition(step, state, action) : [];
                for (int target = 0; target < row.Length; target++)
                {
                    next[target] += mass * row[target];
                }
            }
        }

        return next;
    }

    /// <summary>max_π d^π_h(s) for every state of one step.</summary>
    internal static double[] Best(HiddenModel model, int step) => BestAfter(model, OutcomesBefore(model, step));

    // From the last transition back, each state has a row of values: its best chance of ending in each target.
    private static double[] BestAfter(HiddenModel model, (int Next, double Chance)[][][] steps)
    {
        int states = model.StateCount;
        double[] Mix(IEnumerable<(int Next, double Chance)> outcomes, double[][] rows, double[] sum)
        {
            Array.Clear(sum);
            foreach ((int next, double chance) in outcomes)
            {
                TensorPrimitives.MultiplyAdd(rows[next], chance, sum, sum);
            }

            return sum;
        }

        double[][] Table() => [.. Enumerable.Range(0, states).Select(_ => new double[states])];
        (double[][] values, double[][] before, double[] scratch) = (Table(), Table(), new double[states]);
        for (int state = 0; state < states; state++)
        {
            values[state][state] = 1;
        }

        foreach ((int Next, double Chance)[][] outcomes in Enumerable.Reverse(steps))
        {
            Array.ForEach(before, row => Array.Clear(row));
            for (int pair = 0; pair < outcomes.Length; pair++)
            {
                double[] best = before[pair / model.ActionCount];
                TensorPrimitives.MaxNumber(best, Mix(outcomes[pair], values, scratch), best);
            }

            (values, before) = (before, values);
        }

        return Mix(Nonzero(model.Initial), values, scratch);
    }

    private static (int Next, double Chance)[][][] OutcomesBefore(HiddenModel model, int step) =>
        [.. Enumerable.Range(1, step - 1).Select(earlier => Outcomes(model, earlier))];

    private static (int Next, double Chance)[][] Outcomes(HiddenModel model, int step) =>
        [
            .. Enumerable
                .Range(0, model.StateCount * model.ActionCount)
                .Select(pair => Nonzero(model.Transition(step, pair / model.ActionCount, pair % model.ActionCount))),
        ];

    private static (int Next, double Chance)[] Nonzero(ReadOnlySpan<double> chances) =>
        [.. chances.ToArray().Index().Where(outcome => outcome.Item > 0)];
}
