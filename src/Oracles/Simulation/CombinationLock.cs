namespace Oracles.Simulation;

/// <summary>
/// The benchmark of HOMER, BRIEE and MusIK. States 0 and 1 are good and state 2 is dead. In each good state one action
/// of ten leads to either good state; the others lead to the dead state for ever, so random play is still alive at step
/// H with probability 10^(1 − H). The last right action earns 1, and falling earns a bait of 0.1 half of the time.
/// </summary>
public static class CombinationLock
{
    private const int Actions = 10;
    private const int Dead = 2;

    /// <summary>
    /// The lock with the field's observations: the one-hot state and step, with noise 0.1, times a Hadamard matrix.
    /// </summary>
    /// <param name="horizon">H, the number of observations in an episode.</param>
    /// <param name="seed">Decides the right actions, and nothing else.</param>
    public static BlockMdp<RealVector> Create(int horizon, Seed seed) =>
        Create(horizon, seed, new StateAndStep(Guard.AtLeast(horizon, 1)).WithNoise(0.1).WithHadamard(horizon + 4));

    /// <summary>The lock with any emission for its three states.</summary>
    public static BlockMdp<T> Create<T>(int horizon, Seed seed, IEmission<T> emission)
    {
        RandomStream random = seed.Split("combination").CreateStream();
        double[][] Rows(int right) =>
            [.. Enumerable.Range(0, Actions).Select(action => action == right ? [0.5, 0.5, 0] : new double[] { 0, 0, 1 })];
        double[][][] Table(int step) => [Rows(random.Next(Actions)), Rows(random.Next(Actions)), Rows(-1)];
        var model = new HiddenModel(horizon, [0.5, 0.5, 0], [.. Enumerable.Range(1, Math.Max(1, horizon - 1)).Select(Table)]);

        return new(model, emission, (step, state, _, nextState, noise) => nextState != Dead ? (step == horizon - 1 ? 1 : 0)
            : state != Dead && noise.Next(2) == 0 ? 0.1
            : 0);
    }

    private sealed class StateAndStep(int horizon) : VectorEmission(3 + horizon)
    {
        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            observation.Clear();
            observation[state] = 1;
            observation[2 + step] = 1;
        }
    }
}
