using System.Numerics.Tensors;
using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>A policy that sees the hidden state: the probability of an action, at a step from 1.</summary>
public delegate double HiddenPolicy(int step, int state, int action);

/// <summary>Exact visiting probabilities in a hidden model. Results are indexed <c>[step − 1][state]</c>.</summary>
public static class Visitation
{
    /// <summary>max_π d^π_h(s) for every step and state, by dynamic programming.</summary>
    public static double[][] Best(HiddenModel model) =>
        [.. Enumerable.Range(1, Guard.NotNull(model).Horizon).Select(step => Best(model, step))];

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

            visits.Add(new double[model.StateCount]);
            model.Advance(step, visits[^2], probabilities, visits[^1]);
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
        double[] ActionsAt(int step)
        {
            double[] actions = new double[everywhere.Length * mdp.ActionCount];
            new StateSamples<T>(mdp, step, samples, seed.Split("projection", step)).Actions(policy, everywhere, actions);
            return actions;
        }

        double[][] table = mdp.Exogenous is null
            ? [.. Enumerable.Range(1, mdp.Horizon).Select(ActionsAt)]
            : ExogenousVisits.Actions(policy, mdp, samples, seed.Split("projection"));
        return (step, state, action) => table[step - 1][(state * mdp.ActionCount) + action];
    }

    /// <summary>max_π d^π_h(s) for every state of one step.</summary>
    internal static double[] Best(HiddenModel model, int step)
    {
        // From the last transition back, each state has a row of values: its best chance of ending in each target.
        int states = model.StateCount;
        double[][] Table() => [.. Enumerable.Range(0, states).Select(_ => new double[states])];
        double[][] values = Table();
        double[][] before = Table();
        double[] sum = new double[states];
        double[] Mix(ReadOnlySpan<(int Outcome, double Chance)> outcomes)
        {
            Array.Clear(sum);
            foreach ((int next, double chance) in outcomes)
            {
                TensorPrimitives.MultiplyAdd(values[next], chance, sum, sum);
            }

            return sum;
        }

        for (int state = 0; state < states; state++)
        {
            values[state][state] = 1;
        }

        for (int earlier = step - 1; earlier >= 1; earlier--)
        {
            Array.ForEach(before, row => Array.Clear(row));
            for (int pair = 0; pair < states * model.ActionCount; pair++)
            {
                double[] best = before[pair / model.ActionCount];
                TensorPrimitives.MaxNumber(best, Mix(model.Outcomes(earlier)[pair]), best);
            }

            (values, before) = (before, values);
        }

        return Mix(model.FirstStates[0]);
    }
}
