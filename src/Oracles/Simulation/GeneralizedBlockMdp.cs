namespace Oracles.Simulation;

/// <summary>
/// A Generalized Block MDP: the next observation's law depends on the hidden state and the action, in any way. Unlike in a
/// Block MDP, what a state looks like may depend on how it was entered.
/// </summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="horizon">H.</param>
/// <param name="stateCount">|S|.</param>
/// <param name="actionCount">|A|.</param>
/// <param name="initial">Draws the first observation.</param>
/// <param name="decoder">φ_h: from the step and an observation to its state.</param>
/// <param name="transition">Draws the next observation from the step, the state and the action.</param>
public sealed class GeneralizedBlockMdp<T>(
    int horizon,
    int stateCount,
    int actionCount,
    Func<RandomStream, T> initial,
    Func<int, T, int> decoder,
    Func<int, int, int, RandomStream, T> transition
) : ObservableMdp<T>(horizon, actionCount, initial)
{
    private readonly Func<int, T, int> _decoder = Guard.NotNull(decoder);
    private readonly Func<int, int, int, RandomStream, T> _transition = Guard.NotNull(transition);

    /// <summary>|S|, the number of states.</summary>
    public int StateCount { get; } = Guard.AtLeast(stateCount, 1);

    internal Mixture<T> Mixture => ToLowRank().Mixture with { States = (StateCount, Decode) };

    /// <summary>The hidden state of an observation, for evaluation.</summary>
    public int Decode(int step, T observation) =>
        _decoder(Guard.Between(step, 1, Horizon), observation) is var state && (uint)state < (uint)StateCount
            ? state
            : throw new ContractViolationException(
                $"At step {step} the decoder returned state {state}, but states run from 0 to {StateCount - 1}."
            );

    /// <summary>The same MDP with rank |S||A|: the features of (x, a) are the unit vector of (φ(x), a).</summary>
    public LowRankMdp<T> ToLowRank()
    {
        double[] Features(int step, T observation, int action)
        {
            double[] unit = new double[StateCount * ActionCount];
            unit[(Decode(step, observation) * ActionCount) + action] = 1;
            return unit;
        }

        return LowRankMdp.FromMixture(Horizon, ActionCount, StateCount * ActionCount, Initial, Features, (step, pair, random) =>
            _transition(step, pair / ActionCount, pair % ActionCount, random)
        );
    }

    private protected override T Next(int step, T observation, int action, RandomStream random) =>
        _transition(step, Decode(step, observation), action, random);
}
