using Oracles.Sampling;

namespace Oracles.Planning;

/// <summary>Makes <see cref="Psdp{T}"/> over other oracles than one-context regression.</summary>
public static class Psdp
{
    /// <summary>PSDP for a Low-Rank MDP, in which Q_h(x, a) is linear in φ_h(x, a): one fit for all actions of a step.</summary>
    /// <param name="oracle">Fits each Q̂_h.</param>
    /// <param name="samples">N. Each step takes |A|·N episodes, with uniform actions.</param>
    public static Psdp<T> OverLowRank<T>(ILowRankRegression<T> oracle, int samples)
    {
        ArgumentNullException.ThrowIfNull(oracle);
        Guard.AtLeast(samples, 1);
        return new(
            (rollOuts, actionCount, context) =>
            {
                RandomStream random = context.Seed.Split("actions").CreateStream();
                int[] actions = [.. Enumerable.Range(0, checked(samples * actionCount)).Select(_ => random.Next(actionCount))];
                return JointFit.CheckOutputs(
                    oracle.Fit(rollOuts(actions, context), actions, actionCount, context.Split("fit")),
                    actionCount
                );
            }
        );
    }
}

/// <summary>PSDP as printed: policy search by dynamic programming, on fresh roll-outs and a regression oracle.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public sealed class Psdp<T>
{
    private readonly ValueFit _fit;

    /// <summary>PSDP for a Block MDP: one fit for each step and action.</summary>
    /// <param name="oracle">Fits each Q̂_h(·, a).</param>
    /// <param name="samples">N, the episodes for each step and action.</param>
    public Psdp(IOneContextRegression<T> oracle, int samples)
        : this(EachActionApart(Guard.NotNull(oracle), Guard.AtLeast(samples, 1))) { }

    internal Psdp(ValueFit fit) => _fit = fit;

    /// <summary>Samples (x_h, r_{k+1}): an episode for each of the given actions at step h.</summary>
    internal delegate OneContextData<T> RollOuts(int[] actions, OracleContext context);

    /// <summary>Q̂_h, with an output for each action.</summary>
    internal delegate IJointPredictor<T> ValueFit(RollOuts rollOuts, int actionCount, OracleContext context);

    /// <summary>Finds a policy that nearly maximises E[R(x_{k+1})], in k·|A|·N episodes.</summary>
    /// <param name="environment">The MDP.</param>
    /// <param name="reward">R, into [0, 1].</param>
    /// <param name="covers">Ψ₁, …, Ψ_k. With a cover of all H steps, as an explorer returns it, the reward is at step H.</param>
    /// <param name="backupCover">Γ, which may be empty.</param>
    /// <param name="context">The tolerances for the oracle, and the seed.</param>
    public IPolicy<T> Optimize(
        IEpisodicEnvironment<T> environment,
        IPredictor<T> reward,
        PolicyCover<T> covers,
        IReadOnlyList<IPolicy<T>> backupCover,
        OracleContext context
    )
    {
        var sampler = new Sampler<T>(environment);
        RollIn.Check(sampler, covers, backupCover, mostSteps: sampler.Horizon);
        return Optimize(sampler, Guard.NotNull(reward), covers, backupCover, Guard.NotNull(context));
    }

    internal IPolicy<T> Optimize(
        Sampler<T> sampler,
        IPredictor<T> reward,
        PolicyCover<T> covers,
        IReadOnlyList<IPolicy<T>> backupCover,
        OracleContext context
    )
    {
        int lastAction = Math.Min(covers.Horizon, sampler.Horizon - 1);

        // The rules are filled from the back, and a roll-out uses only those already filled.
        var policy = new GreedyPolicy<T>(sampler.ActionCount, new GreedyRule<T>[lastAction]);
        for (int step = lastAction; step >= 1; step--)
        {
            OneContextData<T> Sample(int[] actions, OracleContext call)
            {
                IPolicy<T>[] rollIns = RollIn.Mixture(covers[step], backupCover, actions.Length, call.Seed);
                var draw = new Draw<T>(rollIns, step, lastAction + 1) { Actions = actions, RollOut = policy };
                T[][] observations = sampler.Play(draw, call).Observations;
                return new(observations[0], CoinFlips(reward, observations[^1], call.Seed));
            }

            policy.Rules[step - 1] = new(_fit(Sample, sampler.ActionCount, context.Split("step", step)), [1]);
        }

        return policy;
    }

    private static ValueFit EachActionApart(IOneContextRegression<T> oracle, int samples) =>
        (rollOuts, actionCount, context) =>
        {
            var actionValues = new IPredictor<T>[actionCount];
            for (int action = 0; action < actionCount; action++)
            {
                OracleContext call = context.Split("action", action);
                OneContextData<T> data = rollOuts([.. Enumerable.Repeat(action, samples)], call);
                actionValues[action] = Guard.Fitted(oracle.Fit(data, call.Split("fit")));
            }

            return new StackedPredictor<T>(actionValues);
        };

    // r ~ Ber(R(x_{k+1})): the oracle is promised labels of 0 and 1.
    private static double[] CoinFlips(IPredictor<T> reward, T[] observations, Seed seed)
    {
        double[] means = new double[observations.Length];
        reward.Predict(observations, means);
        JointFit.CheckRange(means, "reward");
        RandomStream random = seed.Split("reward").CreateStream();
        return Array.ConvertAll(means, mean => random.NextDouble() < mean ? 1.0 : 0.0);
    }
}
