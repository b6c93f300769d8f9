using Oracles.Sampling;

namespace Oracles.Planning;

/// <summary>PSDP as printed: policy search by dynamic programming, on fresh roll-outs and a one-context oracle.</summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="oracle">Fits each Q̂_h(·, a).</param>
/// <param name="samples">N, the episodes for each step and action.</param>
public sealed class Psdp<T>(IOneContextRegression<T> oracle, int samples)
{
    private readonly IOneContextRegression<T> _oracle = Guard.NotNull(oracle);
    private readonly int _samples = Guard.AtLeast(samples, 1);

    /// <summary>Finds a policy that nearly maximises E[R(x_{k+1})], in k·|A|·N episodes.</summary>
    /// <param name="environment">The MDP.</param>
    /// <param name="reward">R, into [0, 1].</param>
    /// <param name="covers">Ψ₁, …, Ψ_k; its horizon is k.</param>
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
        Guard.Between(Guard.NotNull(covers).Horizon, 1, sampler.Horizon - 1);
        return Optimize(sampler, Guard.NotNull(reward), covers, Guard.NotNull(backupCover), Guard.NotNull(context));
    }

    internal IPolicy<T> Optimize(
        Sampler<T> sampler,
        IPredictor<T> reward,
        PolicyCover<T> covers,
        IReadOnlyList<IPolicy<T>> backupCover,
        OracleContext context
    )
    {
        // The rules are filled from the back, and a roll-out uses only those already filled.
        var policy = new GreedyPolicy<T>(sampler.ActionCount, new GreedyRule<T>[covers.Horizon]);
        for (int step = covers.Horizon; step >= 1; step--)
        {
            var actionValues = new IPredictor<T>[sampler.ActionCount];
            for (int action = 0; action < actionValues.Length; action++)
            {
                OracleContext call = context.Split("step", step).Split("action", action);
                var draw = new Draw<T>(RollIn.Mixture(covers[step], backupCover, _samples, call.Seed), step, covers.Horizon + 1)
                {
                    Actions = [.. Enumerable.Repeat(action, _samples)],
                    RollOut = policy,
                };
                T[][] observations = sampler.Play(draw, call).Observations;
                actionValues[action] = _oracle.Fit(
                    new(observations[0], CoinFlips(reward, observations[^1], call.Seed)),
                    call.Split("fit")
                );
            }

            policy.Rules[step - 1] = new(new StackedPredictor<T>(actionValues), [1]);
        }

        return policy;
    }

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
