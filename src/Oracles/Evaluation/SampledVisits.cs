using MathNet.Numerics.Statistics;
using Oracles.Numerics;
using Oracles.Simulation;

namespace Oracles.Evaluation;

internal readonly record struct Estimate(double Mean, double Error);

/// <summary>Visiting probabilities of policies that see only observations.</summary>
internal static class SampledVisits
{
    // The recursion runs once on each independent share of the samples, and their spread gives the standard error.
    private const int Folds = 8;

    /// <summary>For each policy, the distribution of the state at its step.</summary>
    public static Estimate[][] AtSteps<T>(
        (IPolicy<T> Policy, int Step)[] members,
        BlockMdp<T> mdp,
        int samples,
        OracleContext context
    )
    {
        double[][][] folds = Workers.Map(Folds, context, fold =>
        {
            double[][] visits = [.. members.Select(_ => mdp.Model.Initial.ToArray())];
            for (int step = 1; members.Any(member => member.Step > step); step++)
            {
                context.CancellationToken.ThrowIfCancellationRequested();
                var sample = new StateSamples<T>(
                    mdp,
                    step,
                    (Guard.AtLeast(samples, Folds) + Folds - 1) / Folds,
                    context.Seed.Split("evaluation", fold).Split("step", step)
                );
                for (int index = 0; index < members.Length; index++)
                {
                    if (members[index].Step > step)
                    {
                        visits[index] = Visitation.Advance(
                            mdp.Model,
                            step,
                            visits[index],
                            sample.Actions(members[index].Policy, visits[index])
                        );
                    }
                }
            }

            return visits;
        });

        return
        [
            .. members.Select(
                (_, index) =>
                    Enumerable
                        .Range(0, mdp.Model.StateCount)
                        .Select(state =>
                        {
                            double[] values = Array.ConvertAll(folds, fold => fold[index][state]);
                            return new Estimate(values.Average(), ArrayStatistics.StandardDeviation(values) / Math.Sqrt(Folds));
                        })
                        .ToArray()
            ),
        ];
    }
}

/// <summary>Observations of each state at one step, drawn when first needed and shared by all policies.</summary>
internal sealed class StateSamples<T>(BlockMdp<T> mdp, int step, int count, Seed seed)
{
    private readonly T[]?[] _observations = new T[mdp.Model.StateCount][];
    private readonly Dictionary<(IJointPredictor<T>, int), (double[] Row, int Count)[]> _rows = [];

    /// <summary>The policy's action distribution at <c>state * |A| + action</c>, in the states that have weight.</summary>
    public double[] Actions(IPolicy<T> policy, double[] weights)
    {
        int actions = mdp.ActionCount;
        if (policy.ActionCount != actions)
        {
            throw new ArgumentException(
                $"A policy has {policy.ActionCount} actions, but the environment has {actions}.",
                nameof(policy)
            );
        }

        double[] result = new double[weights.Length * actions];
        for (int state = 0; state < weights.Length; state++)
        {
            if (weights[state] > 0)
            {
                Count(policy, state, result.AsSpan(state * actions, actions));
            }
        }

        return Array.ConvertAll(result, total => total / count);
    }

    private void Count(IPolicy<T> policy, int state, Span<double> totals)
    {
        if (policy is GreedyPolicy<T> greedy && step <= greedy.Rules.Length)
        {
            GreedyRule<T> rule = greedy.Rules[step - 1];
            foreach ((double[] row, int times) in Rows(rule.Predictor, state))
            {
                totals[rule.BestAction(row)] += times;
            }

            return;
        }

        using var probabilities = new Scratch<double>(count * totals.Length);
        policy.GetProbabilities(step, Observations(state), probabilities.Span);
        for (int index = 0; index < probabilities.Span.Length; index++)
        {
            totals[index % totals.Length] += probabilities.Span[index];
        }
    }

    // Hundreds of policies share a step's predictor, so it is run once.
    private (double[] Row, int Count)[] Rows(IJointPredictor<T> predictor, int state)
    {
        if (_rows.TryGetValue((predictor, state), out var known))
        {
            return known;
        }

        if (predictor is CellPredictor<T> table)
        {
            return _rows[(predictor, state)] = [
                .. table
                    .Decoder.Decode(Observations(state))
                    .CountBy(cell => cell)
                    .Select(cell => (table.Row(cell.Key).ToArray(), cell.Value)),
            ];
        }

        double[] rows = new double[count * predictor.Outputs];
        predictor.Predict(Observations(state), rows);
        return _rows[(predictor, state)] = [.. rows.Chunk(predictor.Outputs).Select(row => (row, 1))];
    }

    private T[] Observations(int state)
    {
        if (_observations[state] is not { } observations)
        {
            RandomStream random = seed.Split("state", state).CreateStream();
            observations = _observations[state] = new T[count];
            for (int index = 0; index < count; index++)
            {
                T observation = mdp.Emission.Emit(step, state, random);
                observations[index] = mdp.Emission is VectorEmission ? observation : Observation.Copy(observation);
            }
        }

        return observations;
    }
}
