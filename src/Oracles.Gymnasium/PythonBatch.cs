namespace Oracles.Gymnasium;

/// <summary>Episodes that advance together in Python, each in a slot that it holds until the batch is disposed.</summary>
internal sealed class PythonBatch(Bridge bridge, int[] slots, int step, Frames first, WatchedEpisode? watched = null)
    : IEpisodeBatch<RealVector>
{
    private bool _isDisposed;

    public Bridge Bridge => bridge;

    /// <summary>Its first slot, by which Python knows it.</summary>
    public int Slot => slots[0];

    public int CurrentStep { get; private set; } = step;

    public Frames Current { get; private set; } = first;

    public ReadOnlySpan<RealVector> Observations => Current.Observations;

    public ReadOnlySpan<double> Rewards => Current.Rewards;

    public void Step(ReadOnlySpan<int> actions)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        Guard.Length(actions.Length, slots.Length, nameof(actions));
        if (actions.IndexOfAnyExceptInRange(0, bridge.ActionCount - 1) is >= 0 and int wrong)
        {
            int action = actions[wrong];
            Guard.Between(action, 0, bridge.ActionCount - 1);
        }

        Guard.NotOver(CurrentStep++, bridge.Horizon);
        Frames next = bridge.Step(Slot, actions);
        bridge.Ends.See(CurrentStep, Current, next);
        watched?.Add(actions, next);
        Current = next;
    }

    public void Dispose()
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            bridge.Release(slots, watched);
        }
    }
}

/// <summary>A batch of one.</summary>
internal sealed class PythonEpisode(PythonBatch batch) : IEpisode<RealVector>, IDisposable
{
    public PythonBatch Batch => batch;

    public RealVector Observation => batch.Observations[0];

    public double Reward => batch.Rewards[0];

    public void Step(int action) => batch.Step([action]);

    public void Dispose() => batch.Dispose();
}

/// <summary>A snapshot that Python holds until this is disposed.</summary>
internal sealed class PythonSnapshot(Bridge bridge, int number, int step) : IResetHandle<RealVector>, IDisposable
{
    public IEpisode<RealVector> Reset(RandomStream random) => new PythonEpisode(bridge.Restore(number, step, random));

    public void Dispose() => bridge.Forget(number);
}
