namespace Oracles;

/// <summary>The batch of an environment that is written one episode at a time.</summary>
internal sealed class LoopedBatch<T> : IEpisodeBatch<T>
{
    private readonly IEpisode<T>[] _episodes;
    private readonly T[] _observations;
    private readonly double[] _rewards;

    public LoopedBatch(IEpisodicEnvironment<T> environment, int count, RandomStream random)
    {
        (_episodes, _observations, _rewards) = (new IEpisode<T>[Guard.AtLeast(count, 1)], new T[count], new double[count]);
        for (int index = 0; index < count; index++)
        {
            _episodes[index] = environment.Start(random);
            Observe(index);
        }
    }

    public ReadOnlySpan<T> Observations => _observations;

    public ReadOnlySpan<double> Rewards => _rewards;

    public void Step(ReadOnlySpan<int> actions)
    {
        Guard.Length(actions.Length, _episodes.Length, nameof(actions));
        for (int index = 0; index < actions.Length; index++)
        {
            _episodes[index].Step(actions[index]);
            _rewards[index] = _episodes[index].Reward;
            Observe(index);
        }
    }

    public void Dispose()
    {
        foreach (IEpisode<T> episode in _episodes)
        {
            (episode as IDisposable)?.Dispose();
        }
    }

    // The episodes may all write to one buffer.
    private void Observe(int index) => _observations[index] = Observation.Copy(_episodes[index].Observation);
}
