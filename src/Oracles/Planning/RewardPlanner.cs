using Oracles.Numerics;
using static System.FormattableString;

namespace Oracles.Planning;

/// <summary>
/// The replay planner for rewards: Q(x, a) = r(x, a) + Σ_c P(c | x, a) · v(c), where v(c) is the mean of max Q over
/// cluster c.
/// </summary>
internal sealed class RewardPlanner<T>(StepModel<T>[] models, IOneContextRegression<T> oracle) : IRewardPlanner<T>
{
    private readonly int _actions = models[0].ActionCount;

    // Writes r(x, a) for observation i at i * |A| + a.
    private delegate void Rewards(ReadOnlySpan<T> observations, Span<double> rewards);

    public RewardPlan<T> Plan(Func<int, T, int, double> reward, OracleContext context)
    {
        ArgumentNullException.ThrowIfNull(reward);
        return Plan(Guard.NotNull(context), step => (observations, rewards) =>
            {
                for (int index = 0; index < rewards.Length; index++)
                {
                    rewards[index] = reward(step, observations[index / _actions], index % _actions);
                    if (!double.IsFinite(rewards[index]))
                    {
                        throw new ContractViolationException(
                            Invariant($"The reward for action {index % _actions} at step {step} is {rewards[index]}.")
                        );
                    }
                }
            });
    }

    public RewardPlan<T> Plan(OracleContext context) =>
        Plan(Guard.NotNull(context), step =>
            step > models.Length ? (_, rewards) => rewards.Clear() : Learn(models[step - 1].Pool, context.Split("reward", step))
        );

    private Rewards Learn(TransitionPool<T> pool, OracleContext context)
    {
        (double least, double range) = (pool.Rewards.Min(), pool.Rewards.Max() - pool.Rewards.Min());
        if (range == 0)
        {
            return (_, rewards) => rewards.Fill(least);
        }

        IJointPredictor<T> scaled = pool.Regress(
            oracle,
            _actions,
            1,
            (sample, _) => (pool.Rewards[sample] - least) / range,
            context
        );
        return (observations, rewards) =>
        {
            scaled.Predict(observations, rewards);
            foreach (ref double reward in rewards)
            {
                reward = least + (range * reward);
            }
        };
    }

    private RewardPlan<T> Plan(OracleContext context, Func<int, Rewards> rewardsAt)
    {
        var rules = new Rule[models.Length + 1];
        rules[^1] = new(_actions, rewardsAt(rules.Length), null, []);
        double[] values = rules[^1].ClusterValues(models[^1].Next, models[^1].NextLabels, models[^1].Clusters);
        for (int step = models.Length; step >= 1; step--)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            (StepModel<T> model, double least) = (models[step - 1], values.Min());
            rules[step - 1] = new(_actions, rewardsAt(step), model.Predictor, ReplayPlan<T>.Lowered(values));
            values =
            [
                .. rules[step - 1]
                    .ClusterValues(model.Arrivals, model.ArrivalClusters, model.Mixing.Length)
                    .Select(value => value + least),
            ];
        }

        return new(new RewardPolicy(_actions, rules), values[0]);
    }

    private sealed class Rule(int actions, Rewards rewards, IJointPredictor<T>? dynamics, double[] values)
    {
        public (int Action, double Value)[] Choose(ReadOnlySpan<T> observations)
        {
            using var actionValues = new Scratch<double>(observations.Length * actions);
            using var outcomes = new Scratch<double>(actionValues.Span.Length * values.Length);
            rewards(observations, actionValues.Span);
            dynamics?.Predict(observations, outcomes.Span);
            for (int pair = 0; pair < actionValues.Span.Length; pair++)
            {
                actionValues.Span[pair] += Greedy.Expectation(outcomes.Span[(pair * values.Length)..], values);
            }

            var choices = new (int, double)[observations.Length];
            for (int index = 0; index < choices.Length; index++)
            {
                choices[index] = Greedy.Best(actionValues.Span.Slice(index * actions, actions), [1]);
            }

            return choices;
        }

        public double[] ClusterValues(T[] observations, IReadOnlyList<int> clusterOf, int clusters)
        {
            double[] best = [.. observations.Chunk(1024).SelectMany(chunk => Choose(chunk)).Select(choice => choice.Value)];
            var byCluster = Enumerable.Range(0, best.Length).ToLookup(index => clusterOf[index], index => best[index]);
            return [.. Enumerable.Range(0, clusters).Select(cluster => byCluster[cluster].Average())];
        }
    }

    private sealed class RewardPolicy(int actions, Rule[] rules) : IPolicy<T>
    {
        public int ActionCount => actions;

        public void GetProbabilities(int step, ReadOnlySpan<T> observations, Span<double> probabilities)
        {
            Guard.Length(probabilities.Length, (long)observations.Length * actions, nameof(probabilities));
            (int Action, double)[] choices = rules[Guard.Between(step, 1, rules.Length) - 1].Choose(observations);
            probabilities.Clear();
            for (int index = 0; index < choices.Length; index++)
            {
                probabilities[(index * actions) + choices[index].Action] = 1;
            }
        }
    }
}
