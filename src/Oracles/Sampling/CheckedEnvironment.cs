namespace Oracles;

/// <summary>Names the method of a user's environment that returned null, which would else surface far from it.</summary>
internal static class CheckedEnvironment
{
    public static IEpisodicEnvironment<T> Checked<T>(this IEpisodicEnvironment<T> environment) =>
        environment is IResetEnvironment<T> resettable ? resettable.Checked() : new Episodic<T>(Guard.NotNull(environment));

    public static IResetEnvironment<T> Checked<T>(this IResetEnvironment<T> environment) =>
        new Resettable<T>(Guard.NotNull(environment));

    private class Episodic<T>(IEpisodicEnvironment<T> inner) : IEpisodicEnvironment<T>, IWarningEnvironment
    {
        public int Horizon => inner.Horizon;

        public int ActionCount => inner.ActionCount;

        public EpisodeConcurrency Concurrency => inner.Concurrency;

        public IReadOnlyList<ExplorationWarning> Warnings => IWarningEnvironment.Of(inner);

        public IEpisode<T> Start(RandomStream random) => Guard.Returned(inner.Start(random), "The environment's Start");

        public IEpisodeBatch<T> StartBatch(int count, RandomStream random) =>
            Guard.Returned(inner.StartBatch(count, random), "The environment's StartBatch");
    }

    private sealed class Resettable<T>(IResetEnvironment<T> resettable) : Episodic<T>(resettable), IResetEnvironment<T>
    {
        public IResetHandle<T> Save(IEpisode<T> episode) =>
            new Handle<T>(Guard.Returned(resettable.Save(episode), "The environment's Save"));
    }

    private sealed class Handle<T>(IResetHandle<T> inner) : IResetHandle<T>, IDisposable
    {
        public IEpisode<T> Reset(RandomStream random) => Guard.Returned(inner.Reset(random), "The handle's Reset");

        public void Dispose() => (inner as IDisposable)?.Dispose();
    }
}
