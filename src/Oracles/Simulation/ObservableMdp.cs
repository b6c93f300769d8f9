namespace Oracles.Simulation;

/// <summary>An MDP whose state is its observation, with both access models. Immutable and thread-safe.</summary>
/// <typeparam name="T">The observation type.</typeparam>
public abstract class ObservableMdp<T> : IResetEnvironment<T>
{
    private protected ObservableMdp(int horizon, int actionCount, Func<RandomStream, T> initial) =>
        (Horizon, ActionCount, Initial) = (Guard.AtLeast(horizon, 1), Guard.AtLeast(actionCount, 1), Guard.NotNull(initial));

    /// <inheritdoc/>
    public int Horizon { get; }

    /// <inheritdoc/>
    public int ActionCount { get; }

    /// <inheritdoc/>
    public EpisodeConcurrency Concurrency => EpisodeConcurrency.Parallel;

    internal Func<RandomStream, T> Initial { get; }

    /// <inheritdoc/>
    public IEpisode<T> Start(RandomStream random) => new Episode(new(this, 1, Initial(Guard.NotNull(random))), random);

    /// <inheritdoc/>
    public IResetHandle<T> Save(IEpisode<T> episode) =>
        episode is Episode own && own.Position.Owner == this
            ? own.Position with
            {
                Seen = Observation.Copy(own.Observation),
            }
            : throw new ArgumentException("The episode did not come from this environment.", nameof(episode));

    private protected abstract T Next(int step, T observation, int action, RandomStream random);

    private sealed record Position(ObservableMdp<T> Owner, int Step, T Seen) : IResetHandle<T>
    {
        public IEpisode<T> Reset(RandomStream random) => new Episode(this, Guard.NotNull(random));
    }

    private sealed class Episode(Position start, RandomStream random) : IEpisode<T>
    {
        public Position Position { get; private set; } = start;

        public T Observation => Position.Seen;

        public void Step(int action)
        {
            (ObservableMdp<T> owner, int step, T seen) = Position;
            Guard.NotOver(step, owner.Horizon);
            Position = new(owner, step + 1, owner.Next(step, seen, Guard.Between(action, 0, owner.ActionCount - 1), random));
        }
    }
}
