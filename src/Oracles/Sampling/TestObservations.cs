namespace Oracles.Sampling;

/// <summary>Observations of one step, with the handles that reset to them.</summary>
internal sealed class TestObservations<T> : IDisposable
{
    private const int BatchSize = 64;

    private readonly Sampler<T> _sampler;
    private readonly IResetHandle<T>?[] _handles;
    private readonly int _step;

    /// <summary>Plays one episode of each policy up to the step. The sampler's environment must have resets.</summary>
    public TestObservations(Sampler<T> sampler, IPolicy<T>[] rollIns, int step, OracleContext context)
    {
        _sampler = sampler;
        _step = step;
        _handles = new IResetHandle<T>[rollIns.Length];
        var environment = (IResetEnvironment<T>)sampler.Environment;
        var cost = new ExplorationCost(rollIns.Length, 0, (long)rollIns.Length * (step - 1));
        Observations = sampler
            .Run(cost, 0, sampler.Batches(rollIns), context, (episodes, random, result) =>
            {
                foreach (int index in episodes)
                {
                    IEpisode<T> episode = environment.Start(random.NextSeed().CreateStream());
                    using var disposal = episode as IDisposable;
                    for (int current = 1, action = 0; current < step; current++)
                    {
                        sampler.Act(rollIns[index], current, [Checked(episode, current)], new Span<int>(ref action), random);
                        episode.Step(action);
                    }

                    result.Observations[0][index] = Observation.Copy(Checked(episode, step));
                    _handles[index] = environment.Save(episode);
                }
            })
            .Observations[0];
    }

    public T[] Observations { get; }

    /// <summary>Draws x′ for each pair, written as <c>test observation * |A| + action</c>.</summary>
    public T[] Reset(int[] pairs, OracleContext context)
    {
        List<int[]> batches = [.. Enumerable.Range(0, pairs.Length).Chunk(BatchSize)];
        return _sampler
            .Run(new(0, pairs.Length, pairs.Length), 0, batches, context, (resets, random, result) =>
            {
                foreach (int index in resets)
                {
                    // A checkpoint holds whole steps, so if these resets are played, the handles were issued too.
                    IEpisode<T> episode = _handles[pairs[index] / _sampler.ActionCount]!.Reset(random);
                    using var disposal = episode as IDisposable;
                    episode.Step(pairs[index] % _sampler.ActionCount);
                    result.Observations[0][index] = Observation.Copy(Checked(episode, _step + 1));
                }
            })
            .Observations[0];
    }

    public void Dispose()
    {
        foreach (IDisposable handle in _handles.OfType<IDisposable>())
        {
            handle.Dispose();
        }
    }

    private T Checked(IEpisode<T> episode, int step)
    {
        T observation = episode.Observation;
        _sampler.Check([observation], 1, step);
        return observation;
    }
}
