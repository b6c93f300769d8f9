using Oracles.Sampling;

namespace Oracles.Gymnasium;

/// <summary>
/// A Python environment in the style of Gymnasium, Gym or dm_env, with finitely many actions, in a child process.
/// Observations are flattened, and discrete parts become one-hot. After an episode terminates or is truncated, its last
/// observation repeats with reward 0; see <see cref="GymnasiumOptions.MarksEnds"/>. Use it from one thread at a time.
/// </summary>
public sealed class GymnasiumEnvironment : IResetEnvironment<RealVector>, IParallelBatches, IWarningEnvironment, IDisposable
{
    private readonly BridgePool _pool;
    private readonly Bridge _bridge;

    /// <summary>Starts Python and makes the environment.</summary>
    /// <param name="name">
    /// A registered id such as <c>FrozenLake-v1</c>; <c>MODULE:ID</c>, which imports the module first; or
    /// <c>MODULE:FACTORY</c> or <c>PATH.py:FACTORY</c> for a function or class.
    /// </param>
    /// <param name="horizon">H, the number of observations in an episode.</param>
    /// <param name="options">Null is the defaults.</param>
    /// <exception cref="GymnasiumException">The environment cannot be made.</exception>
    public GymnasiumEnvironment(string name, int horizon, GymnasiumOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        _pool = new(name, Guard.AtLeast(horizon, 1), options ?? new());
        _bridge = _pool.First;
    }

    /// <inheritdoc/>
    public int Horizon => _bridge.Horizon;

    /// <inheritdoc/>
    public int ActionCount => _bridge.ActionCount;

    /// <summary>
    /// Episodes overlap in copies of the environment, if copies prove faithful. The first call plays a few episodes to see.
    /// </summary>
    public EpisodeConcurrency Concurrency => _bridge.HasCopies ? EpisodeConcurrency.Interleaved : EpisodeConcurrency.OneAtATime;

    /// <summary>How episodes and resets have been run so far, and why, in words.</summary>
    public string Method => _pool.Checks().Method;

    /// <summary>What the checks of copies, and replays, have drawn so far. No explorer's cost includes it.</summary>
    /// <exception cref="GymnasiumException">The last checks, which are played now, find a copy wrong.</exception>
    public ExplorationCost CheckCost => _pool.Checks().Cost;

    /// <summary>
    /// What has been seen so far that spoils a cover, but that no explorer can see, such as a time limit. The library's explorers
    /// add these to their results.
    /// </summary>
    public IReadOnlyList<ExplorationWarning> Warnings =>
        [.. new[] { _bridge.Ends.TimeLimit, _bridge.Ends.HiddenEnd, _pool.Checks().HiddenChance }.OfType<ExplorationWarning>()];

    /// <summary>What callers have drawn so far.</summary>
    internal ExplorationCost ServedCost => _pool.Served;

    /// <summary>All that has been drawn so far, by callers and by the checks.</summary>
    internal ExplorationCost TotalCost => ServedCost.Plus(CheckCost);

    /// <summary>Starts an episode. Dispose it, and the next one runs in the same Python object.</summary>
    public IEpisode<RealVector> Start(RandomStream random) => new PythonEpisode(_bridge.Start(1, random));

    /// <inheritdoc/>
    public IEpisodeBatch<RealVector> StartBatch(int count, RandomStream random) =>
        _pool.StartBatch(Guard.AtLeast(count, 1), random);

    int IParallelBatches.BatchesAtOnce(int most) => _pool.BatchesAtOnce(most);

    /// <summary>
    /// Copies the Python environment or, where no copy is faithful, notes the seed and the actions to replay. Each reset
    /// reseeds every generator in it.
    /// </summary>
    /// <exception cref="GymnasiumException">The environment can be neither copied nor replayed.</exception>
    public IResetHandle<RealVector> Save(IEpisode<RealVector> episode) =>
        episode is PythonEpisode { Batch: var batch } && batch.Bridge == _bridge
            ? new PythonSnapshot(_bridge, _bridge.Save(batch.Slot), batch.CurrentStep)
            : throw new ArgumentException("The episode did not come from this environment.", nameof(episode));

    /// <summary>Plays policies on fresh episodes, and tells which hidden states they reach at a step.</summary>
    /// <param name="policies">Usually a cover's for that step.</param>
    /// <param name="step">The step, from 1.</param>
    /// <param name="key">
    /// A key of <c>info</c>, an attribute of the unwrapped environment, or <c>observation</c> for a discrete observation itself.
    /// </param>
    /// <param name="episodes">Episodes for each policy, and as many again for each that is best for some state.</param>
    /// <param name="context">Seeds and cancels the call.</param>
    /// <exception cref="GymnasiumException">The environment has no such key.</exception>
    public IReadOnlyList<ReachedState> FindReachedStates(
        IReadOnlyList<IPolicy<RealVector>> policies,
        int step,
        string key,
        int episodes,
        OracleContext context
    ) =>
        new HiddenStateJudge(_pool, Guard.NotNull(key), Guard.AtLeast(episodes, 1)).Reached(
            Guard.NotNull(policies),
            Guard.Between(step, 1, Horizon),
            Guard.NotNull(context)
        );

    /// <summary>Closes every instance of the environment and ends Python.</summary>
    public void Dispose() => _pool.Dispose();
}
