namespace Oracles.Metering;

internal class MeteredEnvironment<T>(IEpisodicEnvironment<T> inner, Counter counter)
    : IEpisodicEnvironment<T>,
        IWarningEnvironment
{
    public int Horizon => inner.Horizon;

    public int ActionCount => inner.ActionCount;

    public EpisodeConcurrency Concurrency => inner.Concurrency;

    public IReadOnlyList<ExplorationWarning> Warnings => IWarningEnvironment.Of(inner);

    protected Counter Counter => counter;

    public IEpisode<T> Start(RandomStream random)
    {
        counter.AddEpisodes(1);
        return new Episode(inner.Start(random), counter);
    }

    public IEpisodeBatch<T> StartBatch(int count, RandomStream random)
    {
        counter.AddEpisodes(count);
        return new Batch(inner.StartBatch(count, random), counter);
    }

    protected sealed class Episode(IEpisode<T> inner, Counter counter) : IEpisode<T>, IDisposable
    {
        public IEpisode<T> Inner => inner;

        public T Observation => inner.Observation;

        public double Reward => inner.Reward;

        public void Step(int action)
        {
            counter.AddSteps(1);
            inner.Step(action);
        }

        public void Dispose() => (inner as IDisposable)?.Dispose();
    }

    private sealed class Batch(IEpisodeBatch<T> inner, Counter counter) : IEpisodeBatch<T>
    {
        public ReadOnlySpan<T> Observations => inner.Observations;

        public ReadOnlySpan<double> Rewards => inner.Rewards;

        public void Step(ReadOnlySpan<int> actions)
        {
            counter.AddSteps(actions.Length);
            inner.Step(actions);
        }

        public void Dispose() => inner.Dispose();
    }
}

internal sealed class MeteredResetEnvironment<T>(IResetEnvironment<T> resettable, Counter counter)
    : MeteredEnvironment<T>(resettable, counter),
        IResetEnvironment<T>
{
    public IResetHandle<T> Save(IEpisode<T> episode) =>
        new Handle(resettable.Save(episode is Episode own ? own.Inner : episode), Counter);

    private sealed class Handle(IResetHandle<T> inner, Counter counter) : IResetHandle<T>, IDisposable
    {
        public IEpisode<T> Reset(RandomStream random)
        {
            counter.AddReset();
            return new Episode(inner.Reset(random), counter);
        }

        public void Dispose() => (inner as IDisposable)?.Dispose();
    }
}
