namespace Oracles.Simulation;

/// <summary>
/// Shows an environment through a function of its observations, such as one that makes them <see cref="RealVector"/>s.
/// </summary>
public static class EnvironmentViews
{
    /// <summary>The same episodes, with each observation passed through a thread-safe function.</summary>
    public static IEpisodicEnvironment<TView> Select<T, TView>(this IEpisodicEnvironment<T> environment, Func<T, TView> view) =>
        new Viewed<T, TView>(environment.Checked(), Guard.NotNull(view));

    /// <summary>The same episodes and resets, with each observation passed through a thread-safe function.</summary>
    public static IResetEnvironment<TView> Select<T, TView>(this IResetEnvironment<T> environment, Func<T, TView> view) =>
        new ViewedWithResets<T, TView>(environment.Checked(), Guard.NotNull(view));

    private class Viewed<T, TView>(IEpisodicEnvironment<T> inner, Func<T, TView> view)
        : IEpisodicEnvironment<TView>,
            IWarningEnvironment
    {
        public int Horizon => inner.Horizon;

        public int ActionCount => inner.ActionCount;

        public EpisodeConcurrency Concurrency => inner.Concurrency;

        public IReadOnlyList<ExplorationWarning> Warnings => IWarningEnvironment.Of(inner);

        protected Func<T, TView> View => view;

        public IEpisode<TView> Start(RandomStream random) => new Episode<T, TView>(inner.Start(random), view);
    }

    private sealed class ViewedWithResets<T, TView>(IResetEnvironment<T> resettable, Func<T, TView> view)
        : Viewed<T, TView>(resettable, view),
            IResetEnvironment<TView>
    {
        public IResetHandle<TView> Save(IEpisode<TView> episode) =>
            episode is Episode<T, TView> own
                ? new Handle<T, TView>(resettable.Save(own.Inner), View)
                : throw new ArgumentException("The episode did not come from this environment.", nameof(episode));
    }

    private sealed class Episode<T, TView>(IEpisode<T> inner, Func<T, TView> view) : IEpisode<TView>, IDisposable
    {
        public IEpisode<T> Inner => inner;

        public TView Observation => view(inner.Observation);

        public double Reward => inner.Reward;

        public void Step(int action) => inner.Step(action);

        public void Dispose() => (inner as IDisposable)?.Dispose();
    }

    private sealed class Handle<T, TView>(IResetHandle<T> inner, Func<T, TView> view) : IResetHandle<TView>, IDisposable
    {
        public IEpisode<TView> Reset(RandomStream random) => new Episode<T, TView>(inner.Reset(random), view);

        public void Dispose() => (inner as IDisposable)?.Dispose();
    }
}
