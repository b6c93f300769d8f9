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

    /// <summary>Whether neither the transition into it nor one out of it is known.</summary>
    public readonly bool IsUnlinked => Origin < 0 && Successor < 0;
}

/// <summary>The numbers of a visit and a sample within a step, or how many there are of each.</summary>
internal readonly record struct Place(int Visit, int Sample)
{
    public Place After<T>(in Visit<T> visit) => new(Visit + 1, visit.Like is null ? Sample + 1 : Sample);
}

/// <summary>One step's visits, and the <em>samples</em>: those of them that kept their observations.</summary>
internal sealed class StepPool<T>
{
    // Memory that is never written costs nothing, and each copy of the visits does.
    private const int Growth = 4;

    private readonly List<T> _observations = [];
    private readonly List<int> _samples = [];
    private Arrival[] _visits = [];

    public int Count { get; private set; }

    public Span<Arrival> Visits => _visits.AsSpan(0, Count);

    /// <summary>The visit of each sample.</summary>
    public ReadOnlySpan<int> Samples => CollectionsMarshal.AsSpan(_samples);

    /// <summary>The observation of each sample.</summary>
    public Span<T> Observations => CollectionsMarshal.AsSpan(_observations);

    /// <summary>The visits that more than one followed, which only resets can bring about.</summary>
    public HashSet<int> ResetTo { get; } = [];

    public ref Arrival this[int visit] => ref Visits[visit];

    /// <summary>The observation of a visit that was not spared.</summary>
    public T ObservationOf(int visit) => _observations[this[visit].Sample];

    /// <summary>Makes room for more, which the caller must set, and returns where they begin.</summary>
    public Place Grow(Place more)
    {
        var first = new Place(Count, _samples.Count);
        if ((Count += more.Visit) > _visits.Length)
        {
            Arrival[] larger = GC.AllocateUninitializedArray<Arrival>(Math.Max(Count, Growth * first.Visit));
            _visits.AsSpan(0, first.Visit).CopyTo(larger);
            _visits = larger;
        }

        CollectionsMarshal.SetCount(_samples, first.Sample + more.Sample);
        CollectionsMarshal.SetCount(_observations, _samples.Count);
        return first;
    }

    /// <summary>Sets the visit at a place, and returns the next place. Threads may set different places at once.</summary>
    public Place Set(Place place, in Visit<T> visit, int origin)
    {
        this[place.Visit] = new(origin, visit.Action, visit.Reward, ~visit.Like ?? place.Sample);
        if (visit.Like is null)
        {
            CollectionsMarshal.AsSpan(_samples)[place.Sample] = place.Visit;
            Observations[place.Sample] = visit.Observation;
        }

        return place.After(visit);
    }
}
