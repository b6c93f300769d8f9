using Oracles.Sampling;

namespace Oracles;

/// <summary>The batch of an environment that is written one episode at a time.</summary>
internal sealed class LoopedBatch<T> : IEpisodeBatch<T>, IThinningBatch
{
    private readonly IEpisode<T>[] _episodes;
    private readonly T[] _observations;
    private readonly double[] _rewards;
    private int _count;

    public LoopedBatch(IEpisodicEnvironment<T> environment, int count, RandomStream random)
    {
        _episodes = new IEpisode<T>[Guard.AtLeast(count, 1)];
        _observations = new T[count];
        _rewards = new double[count];
        for (; _count < count; _count++)
        {
            _episodes[_count] = environment.Start(random);
            Observe(_count);
        }
    }

    public ReadOnlySpan<T> Observations => _observations.AsSpan(0, _count);

    public ReadOnlySpan<double> Rewards => _rewards.AsSpan(0, _count);

    public void Step(ReadOnlySpan<int> actions)
    {
        Guard.Length(actions.Length, _count, nameof(actions));
        for (int index = 0; index < actions.Length; index++)
        {
            _episodes[index].Step(actions[index]);
            _rewards[index] = _episodes[index].Reward;
            Observe(index);
        }
    }

    // Those that are left behind go to the end, to be disposed with the rest.
    public void Retain(ReadOnlySpan<int> places)
    {
        for (_count = 0; _count < places.Length; _count++)
        {
            (_episodes[_count], _episodes[places[_count]]) = (_episodes[places[_count]], _episodes[_count]);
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
