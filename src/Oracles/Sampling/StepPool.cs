using System.Runtime.InteropServices;

namespace Oracles.Sampling;

/// <summary>A visit in the pool.</summary>
/// <param name="Origin">The number of the visit before it, within that step; or <see cref="Origins.None"/>.</param>
/// <param name="Action">The action taken there.</param>
/// <param name="Reward">The transition's reward; NaN if it was not recorded.</param>
/// <param name="Sample">The number of its observation; if it was spared, the complement of one that was like it.</param>
/// <param name="Successor">The first visit that followed it; <see cref="Origins.None"/> if none did.</param>
internal record struct Arrival(int Origin, int Action, double Reward, int Sample, int Successor = Origins.None)
{
    public readonly bool IsSpared => Sample < 0;
}

/// <summary>One step's visits, and the <em>samples</em>: those of them that kept their observations.</summary>
internal sealed class StepPool<T>
{
    private readonly List<Arrival> _visits = [];
    private readonly List<T> _observations = [];
    private readonly List<int> _samples = [];

    public int Count => _visits.Count;

    public Span<Arrival> Visits => CollectionsMarshal.AsSpan(_visits);

    /// <summary>The visit of each sample.</summary>
    public ReadOnlySpan<int> Samples => CollectionsMarshal.AsSpan(_samples);

    /// <summary>The observation of each sample.</summary>
    public ReadOnlySpan<T> Observations => CollectionsMarshal.AsSpan(_observations);

    /// <summary>The visits that more than one followed, which only resets can bring about.</summary>
    public HashSet<int> ResetTo { get; } = [];

    public ref Arrival this[int visit] => ref Visits[visit];

    /// <summary>The observation of a visit that was not spared.</summary>
    public T ObservationOf(int visit) => _observations[this[visit].Sample];

    public void Add(int origin, int action, double reward, T observation)
    {
        _samples.Add(Count);
        _visits.Add(new(origin, action, reward, _observations.Count));
        _observations.Add(observation);
    }

    public void AddSpared(int origin, int action, double reward, int like) => _visits.Add(new(origin, action, reward, ~like));
}
