namespace Oracles.Simulation;

/// <summary>The reward of a hidden transition. Several threads may call it at once.</summary>
/// <param name="step">The step at which the action was taken, from 1.</param>
/// <param name="state">The state before.</param>
/// <param name="action">The action.</param>
/// <param name="nextState">The state after.</param>
/// <param name="random">The source of any noise.</param>
public delegate double HiddenReward(int step, int state, int action, int nextState, RandomStream random);

/// <summary>A hidden model seen through an emission, with both access models. Immutable and thread-safe.</summary>
/// <typeparam name="T">The observation type.</typeparam>
/// <param name="model">The hidden dynamics.</param>
/// <param name="emission">What the states look like; it may differ by step, and may show an exogenous process.</param>
/// <param name="reward">The rewards, if there are any.</param>
public sealed class BlockMdp<T>(HiddenModel model, IEmission<T> emission, HiddenReward? reward = null) : IResetEnvironment<T>
{
    /// <summary>The hidden dynamics, for evaluation.</summary>
    public HiddenModel Model { get; } = Guard.NotNull(model);

    /// <summary>The emission, for evaluation.</summary>
    public IEmission<T> Emission { get; } = Guard.NotNull(emission);

    /// <summary>The rewards, if there are any.</summary>
    public HiddenReward? Reward => reward;

    /// <inheritdoc/>
    public int Horizon => Model.Horizon;

    /// <inheritdoc/>
    public int ActionCount => Model.ActionCount;

    /// <inheritdoc/>
    public EpisodeConcurrency Concurrency => EpisodeConcurrency.Parallel;

    /// <summary>The emission, if it carries a value from step to step. The hidden model is then the controlled part.</summary>
    internal IExogenous<T>? Exogenous { get; } = emission is IExogenous<T> { Persists: true } process ? process : null;

    /// <inheritdoc/>
    public IEpisode<T> Start(RandomStream random)
    {
        int state = Model.FirstStates.Draw(0, Guard.NotNull(random));
        return new Episode(Arrive(1, state, Exogenous?.Start(random), random), random);
    }

    /// <inheritdoc/>
    public IEpisodeBatch<T> StartBatch(int count, RandomStream random) =>
        this is BlockMdp<RealVector> { Emission: VectorEmission vectors } self
            ? (IEpisodeBatch<T>)(object)new VectorBatch(self, vectors, Guard.AtLeast(count, 1), Guard.NotNull(random))
            : new LoopedBatch<T>(this, count, random);

    /// <inheritdoc/>
    public IResetHandle<T> Save(IEpisode<T> episode) =>
        episode is Episode own && own.Position.Owner == this
            ? own.Position with
            {
                Seen = Observation.Copy(own.Observation),
            }
            : throw new ArgumentException("The episode did not come from this environment.", nameof(episode));

    internal (int State, double Reward) Advance(int step, int state, int action, RandomStream random)
    {
        Guard.NotOver(step, Horizon);
        int next = Model.DrawNext(step, state, action, random);
        return (next, reward?.Invoke(step, state, action, next, random) ?? 0);
    }

    private Position Arrive(int step, int state, object? value, RandomStream random) =>
        new(
            this,
            step,
            state,
            value,
            Exogenous is null ? Emission.Emit(step, state, random) : Exogenous.Emit(step, state, value, random)
        );

    private readonly record struct Position(BlockMdp<T> Owner, int Step, int State, object? ExogenousValue, T Seen)
        : IResetHandle<T>
    {
        public IEpisode<T> Reset(RandomStream random) => new Episode(this, Guard.NotNull(random));

        // The handle is opaque: a record would print the hidden state.
        public override string ToString() => $"step {Step}";
    }

    private sealed class Episode(Position start, RandomStream random) : IEpisode<T>
    {
        public Position Position { get; private set; } = start;

        public T Observation => Position.Seen;

        public double Reward { get; private set; }

        public void Step(int action)
        {
            (BlockMdp<T> owner, int step, int state, object? value, _) = Position;
            (state, Reward) = owner.Advance(step, state, action, random);
            Position = owner.Arrive(step + 1, state, owner.Exogenous?.Advance(value, random), random);
        }
    }
}
