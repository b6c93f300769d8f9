namespace Oracles.Gymnasium;

/// <summary>
/// A Python environment with Gymnasium's <c>reset</c> and <c>step</c> and discrete actions, in a child process.
/// Observations are flattened, and discrete parts become one-hot. After an episode terminates or is truncated, its last
/// observation repeats with reward 0. Use it from one thread at a time.
/// </summary>
public sealed class GymnasiumEnvironment : IResetEnvironment<RealVector>, IDisposable
{
    private readonly PythonProcess _python;
    private readonly ObservationLayout _layout;
    private readonly Lazy<bool> _canBeCopied;
    private readonly SortedSet<int> _freeSlots = [0];
    private int _slots = 1;
    private int _handles;

    /// <summary>Starts Python and makes the environment.</summary>
    /// <param name="name">
    /// A Gymnasium id such as <c>FrozenLake-v1</c>, or <c>MODULE:FACTORY</c> for a function or class that takes no
    /// arguments.
    /// </param>
    /// <param name="horizon">H, the number of observations in an episode.</param>
    /// <param name="options">Null is the defaults.</param>
    /// <exception cref="GymnasiumException">The environment cannot be made.</exception>
    public GymnasiumEnvironment(string name, int horizon, GymnasiumOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Horizon = Guard.AtLeast(horizon, 1);
        _python = new(name, options ?? new());
        try
        {
            BinaryReader reply = _python.Call(Request.Open, []);
            (ActionCount, _layout) = (reply.ReadInt32(), new(reply));
        }
        catch
        {
            _python.Dispose();
            throw;
        }

        _canBeCopied = new(() => _python.Call(Request.Probe, []).ReadBoolean());
    }

    /// <inheritdoc/>
    public int Horizon { get; }

    /// <inheritdoc/>
    public int ActionCount { get; }

    /// <summary>Episodes overlap in copies of the environment, if it can be copied.</summary>
    public EpisodeConcurrency Concurrency => _canBeCopied.Value ? EpisodeConcurrency.Interleaved : EpisodeConcurrency.OneAtATime;

    /// <summary>Starts an episode. Dispose it, and the next one runs in the same Python object.</summary>
    public IEpisode<RealVector> Start(RandomStream random) => new Episode(Begin(Request.Start, 1, random));

    /// <inheritdoc/>
    public IEpisodeBatch<RealVector> StartBatch(int count, RandomStream random) =>
        Begin(Request.Start, Guard.AtLeast(count, 1), random);

    /// <summary>Copies the Python environment. Each reset copies that again, and reseeds every generator in it.</summary>
    /// <exception cref="GymnasiumException">The environment cannot be copied.</exception>
    public IResetHandle<RealVector> Save(IEpisode<RealVector> episode)
    {
        Batch batch =
            episode is Episode own && own.Batch.Owner == this
                ? own.Batch
                : throw new ArgumentException("The episode did not come from this environment.", nameof(episode));
        _python.Call(Request.Save, [batch.Slots[0], ++_handles]);
        return new Handle(this, _handles, batch.CurrentStep);
    }

    /// <summary>Closes the environment and ends Python.</summary>
    public void Dispose() => _python.Dispose();

    private Batch Begin(Request request, int count, RandomStream random, int handle = 0, int step = 1)
    {
        ArgumentNullException.ThrowIfNull(random);
        int[] slots = [.. Enumerable.Range(0, count).Select(_ => TakeSlot(count))];
        BinaryReader reply = _python.Call(
            request,
            [.. slots, .. slots.Select(_ => request == Request.Start ? random.Next() : handle), random.Next()]
        );
        return new(this, slots, step, reply);
    }

    private int TakeSlot(int count)
    {
        if (_freeSlots.Count > 0 && _freeSlots.Min is int free)
        {
            _freeSlots.Remove(free);
            return free;
        }

        return _canBeCopied.Value ? _slots++
            : count == 1 ? 0
            : throw new InvalidOperationException("This environment cannot be copied, so its episodes cannot run in batches.");
    }

    private sealed class Batch(GymnasiumEnvironment owner, int[] slots, int step, BinaryReader first) : IEpisodeBatch<RealVector>
    {
        private (RealVector[] Observations, double[] Rewards) _current = owner._layout.Read(first, slots.Length);
        private bool _isDisposed;

        public GymnasiumEnvironment Owner => owner;

        public int[] Slots => slots;

        public int CurrentStep { get; private set; } = step;

        public ReadOnlySpan<RealVector> Observations => _current.Observations;

        public ReadOnlySpan<double> Rewards => _current.Rewards;

        public void Step(ReadOnlySpan<int> actions)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            Guard.Length(actions.Length, slots.Length, nameof(actions));
            foreach (int action in actions)
            {
                Guard.Between(action, 0, owner.ActionCount - 1);
            }

            Guard.NotOver(CurrentStep++, owner.Horizon);
            _current = owner._layout.Read(owner._python.Call(Request.Step, [.. slots, .. actions, 0]), slots.Length);
        }

        public void Dispose()
        {
            owner._freeSlots.UnionWith(_isDisposed ? [] : slots);
            _isDisposed = true;
        }
    }

    private sealed class Episode(Batch batch) : IEpisode<RealVector>, IDisposable
    {
        public Batch Batch => batch;

        public RealVector Observation => batch.Observations[0];

        public double Reward => batch.Rewards[0];

        public void Step(int action) => batch.Step([action]);

        public void Dispose() => batch.Dispose();
    }

    private sealed class Handle(GymnasiumEnvironment owner, int number, int step) : IResetHandle<RealVector>, IDisposable
    {
        public IEpisode<RealVector> Reset(RandomStream random) =>
            new Episode(owner.Begin(Request.Restore, 1, random, number, step));

        public void Dispose()
        {
            if (owner._python.IsRunning)
            {
                owner._python.Call(Request.Forget, [number]);
            }
        }
    }
}
