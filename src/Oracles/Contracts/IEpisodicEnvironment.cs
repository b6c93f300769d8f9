namespace Oracles;

/// <summary>The paper's access model I: episodes from the start, one action at a time.</summary>
/// <remarks>Throughout the library steps count from 1, as in the paper; states and actions count from 0.</remarks>
/// <typeparam name="T">
/// The observation type. An episode should not change an observation that it has returned. PCE and PCR copy the
/// <see cref="RealVector"/>s and arrays that they keep all the same, but cannot copy other types.
/// </typeparam>
public interface IEpisodicEnvironment<T>
{
    /// <summary>H, the number of observations in an episode. An episode has H − 1 transitions.</summary>
    int Horizon { get; }

    /// <summary>|A|, the number of actions.</summary>
    int ActionCount { get; }

    /// <summary>How episodes may overlap. The default is the safest and slowest.</summary>
    EpisodeConcurrency Concurrency => EpisodeConcurrency.OneAtATime;

    /// <summary>Starts an episode. It may be abandoned at any step, and is then disposed if it is disposable.</summary>
    /// <param name="random">The source of all of this episode's randomness.</param>
    IEpisode<T> Start(RandomStream random);

    /// <summary>Starts episodes that advance together. Override it where that is faster than a loop.</summary>
    IEpisodeBatch<T> StartBatch(int count, RandomStream random) => new LoopedBatch<T>(this.Checked(), count, random);
}

/// <summary>How an environment's episodes may overlap.</summary>
public enum EpisodeConcurrency
{
    /// <summary>An episode is over once the next one starts.</summary>
    OneAtATime,

    /// <summary>Several episodes may be in progress. They are driven from one thread, in a repeatable order.</summary>
    Interleaved,

    /// <summary>Episodes share no changing state, and may run on different threads.</summary>
    Parallel,
}

/// <summary>One episode in progress. It is used by one thread at a time.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public interface IEpisode<out T>
{
    /// <summary>The current observation.</summary>
    T Observation { get; }

    /// <summary>The reward of the last transition, where the environment has rewards.</summary>
    double Reward => 0;

    /// <summary>Takes an action and moves to the next observation.</summary>
    void Step(int action);
}

/// <summary>Episodes that advance together. The spans are valid until the next step or disposal.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public interface IEpisodeBatch<T> : IDisposable
{
    /// <summary>Each episode's current observation.</summary>
    ReadOnlySpan<T> Observations { get; }

    /// <summary>Each episode's reward for its last transition.</summary>
    ReadOnlySpan<double> Rewards { get; }

    /// <summary>Takes one action in each episode.</summary>
    void Step(ReadOnlySpan<int> actions);
}
