namespace Oracles;

/// <summary>The paper's access model II: episodes, and resets to any observation already seen.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public interface IResetEnvironment<T> : IEpisodicEnvironment<T>
{
    /// <summary>Issues a handle on an episode's current observation. Nothing else can be reset to.</summary>
    /// <param name="episode">An episode from this environment's <see cref="IEpisodicEnvironment{T}.Start"/>.</param>
    IResetHandle<T> Save(IEpisode<T> episode);
}

/// <summary>
/// An opaque way back to one observation. It outlives its episode, and is disposed after use if it is disposable. In a
/// <see cref="EpisodeConcurrency.Parallel"/> environment several threads may use it at once.
/// </summary>
/// <typeparam name="T">The observation type.</typeparam>
public interface IResetHandle<out T>
{
    /// <summary>Starts a new episode at the saved observation.</summary>
    /// <param name="random">The source of all randomness from there on.</param>
    IEpisode<T> Reset(RandomStream random);
}
