namespace Oracles.Metering;

/// <summary>What one layer of a stack was asked for.</summary>
/// <param name="Name">The name that it was wrapped under.</param>
/// <param name="Calls">Calls made to it. A joint fit is one call.</param>
/// <param name="Samples">Labelled samples passed to it, if it is a regression oracle.</param>
/// <param name="Drawn">What it drew from its environments, counted there, if it is an explorer.</param>
public sealed record LayerCost(string Name, long Calls, long Samples, ExplorationCost Drawn);

/// <summary>
/// Counts the calls, samples, predictions, episodes and resets of each layer that it wraps. Wrapping changes no result.
/// Thread-safe.
/// </summary>
public sealed class CostMeter
{
    private readonly List<Counter> _layers = [];
    private readonly Lock _gate = new();

    /// <summary>The counts so far, in the order of wrapping: from the bottom of a stack up.</summary>
    public IReadOnlyList<LayerCost> Layers
    {
        get
        {
            lock (_gate)
            {
                return [.. _layers.Select(layer => layer.Read())];
            }
        }
    }

    /// <summary>
    /// The numbers that the predictors of the layers with this name have been asked for so far: one for each context or pair,
    /// and output. A cell of an <see cref="ICellDecoder{T}"/> counts as one, and so does the row that a built-in oracle looks up
    /// by it.
    /// </summary>
    public long PredictionsOf(string name)
    {
        lock (_gate)
        {
            return _layers.FindAll(layer => layer.Name == name) is [_, ..] named
                ? named.Sum(layer => layer.Predictions)
                : throw new ArgumentException($"No layer was wrapped under the name \"{name}\".", nameof(name));
        }
    }

    /// <summary>Meters a one-context oracle.</summary>
    public IOneContextRegression<T> OneContext<T>(string name, IOneContextRegression<T> oracle) =>
        new MeteredOneContext<T>(Guard.NotNull(oracle), Add(name));

    /// <summary>Meters a noiseless oracle.</summary>
    public INoiselessRegression<T> Noiseless<T>(string name, INoiselessRegression<T> oracle) =>
        new MeteredNoiseless<T>(Guard.NotNull(oracle), Add(name));

    /// <summary>Meters a two-context oracle.</summary>
    public ITwoContextRegression<T> TwoContext<T>(string name, ITwoContextRegression<T> oracle) =>
        new MeteredTwoContext<T>(Guard.NotNull(oracle), Add(name));

    /// <summary>Meters an episodic explorer.</summary>
    public IRewardFreeRL<T> Explorer<T>(string name, IRewardFreeRL<T> explorer) =>
        new MeteredExplorer<T>(Guard.NotNull(explorer), Add(name));

    /// <summary>Meters an explorer with resets.</summary>
    public IResetRewardFreeRL<T> ResetExplorer<T>(string name, IResetRewardFreeRL<T> explorer) =>
        new MeteredResetExplorer<T>(Guard.NotNull(explorer), Add(name));

    private Counter Add(string name)
    {
        var counter = new Counter(Guard.NotNull(name));
        lock (_gate)
        {
            _layers.Add(counter);
        }

        return counter;
    }
}

internal sealed class Counter(string name)
{
    private long _calls;
    private long _samples;
    private long _episodes;
    private long _resets;
    private long _steps;
    private long _predictions;

    public string Name => name;

    public long Predictions => Interlocked.Read(ref _predictions);

    /// <summary>Counts a call, and passes its argument on.</summary>
    public TArgument Call<TArgument>(TArgument argument, long samples)
    {
        Interlocked.Increment(ref _calls);
        Interlocked.Add(ref _samples, samples);
        return argument;
    }

    /// <summary>Counts the predictions that a buffer is about to receive, and passes it on.</summary>
    public Span<TAnswer> Answer<TAnswer>(Span<TAnswer> predictions)
    {
        Interlocked.Add(ref _predictions, predictions.Length);
        return predictions;
    }

    public void AddEpisodes(int count) => Interlocked.Add(ref _episodes, count);

    public void AddReset() => Interlocked.Increment(ref _resets);

    public void AddSteps(int count) => Interlocked.Add(ref _steps, count);

    public LayerCost Read() => new(name, _calls, _samples, new(_episodes, _resets, _steps));
}
