using System.Runtime.InteropServices;
using Oracles.Numerics;

namespace Oracles.Sampling;

/// <summary>All that a run has kept, by step. Step 0 has one visit, which stands for the start of every episode.</summary>
internal sealed class Pool<T>
{
    /// <summary>A run stops when its pool is this large.</summary>
    public const long MostBytes = 2L << 30;

    // A visit with its labels, apart from the observation's own contents.
    private const int VisitBytes = 48;

    private readonly Repeats<T> _repeats = new();
    private readonly StepPool<T>[] _steps;
    private long _bytes;
    private long _visits;

    public Pool(int horizon)
    {
        _steps = [.. Enumerable.Range(0, horizon + 1).Select(_ => new StepPool<T>())];
        _steps[0].Set(_steps[0].Grow(new(1, 1)), default, Origins.None);
    }

    public int Horizon => _steps.Length - 1;

    /// <summary>The length of the observations; −1 if they are not vectors.</summary>
    public int Dimension { get; private set; } = -1;

    public bool IsHalfFull => 2 * _bytes >= MostBytes;

    public bool IsFull => _bytes >= MostBytes;

    /// <summary>The mean so far. It is far less than an observation's where those repeat or are spared.</summary>
    public long BytesPerVisit => Math.Max(VisitBytes, _bytes / Math.Max(1, _visits));

    /// <summary>The visits at each step from 0.</summary>
    public int[] Counts => Array.ConvertAll(_steps, step => step.Count);

    public StepPool<T> this[int step] => _steps[step];

    /// <summary>Finds the pool's own copy of an observation that repeats. Threads may call it between additions.</summary>
    public bool Holds(T observation, out T held) => _repeats.Holds(observation, out held);

    /// <summary>Adds the parts in order. Threads fill them in, since millions of visits take a tenth of a run.</summary>
    public void Add(Batch<T> batch, int dimension, OracleContext context)
    {
        Dimension = dimension;
        _visits += batch.Count;
        _bytes += (long)VisitBytes * batch.Count;
        int[] stored = Array.ConvertAll(_steps, step => step.Samples.Length);
        Place[][] places = Workers.Map(batch.Parts.Length, context, part => Sizes(batch.Parts[part]));
        Workers.For(_steps.Length, context, step => Array.ForEach(places, part => part[step] = _steps[step].Grow(part[step])));
        Workers.For(places.Length, context, part => Fill(CollectionsMarshal.AsSpan(batch.Parts[part]), places[part]));
        for (int step = 1; step < _steps.Length; step++)
        {
            foreach (ref T observation in _steps[step].Observations[stored[step]..])
            {
                observation = Store(observation);
            }
        }
    }

    /// <summary>The visits of a step that resets led to.</summary>
    public int[] AfterResets(int step) =>
        _steps[step - 1].ResetTo is { Count: > 0 } origins
            ? [.. Enumerable.Range(0, _steps[step].Count).Where(visit => origins.Contains(_steps[step][visit].Origin))]
            : [];

    /// <summary>Forgets the transition into a visit.</summary>
    public void Unlink(int step, int visit)
    {
        ref Arrival arrival = ref _steps[step][visit];
        if (_steps[step - 1][arrival.Origin].Successor == visit)
        {
            _steps[step - 1][arrival.Origin].Successor = Origins.None;
        }

        arrival.Origin = Origins.None;
    }

    private Place[] Sizes(List<Visit<T>> visits)
    {
        var sizes = new Place[_steps.Length];
        foreach (ref readonly Visit<T> visit in CollectionsMarshal.AsSpan(visits))
        {
            sizes[visit.Step] = sizes[visit.Step].After(visit);
        }

        return sizes;
    }

    private void Fill(ReadOnlySpan<Visit<T>> visits, Place[] places)
    {
        using var numbers = new Scratch<int>(visits.Length);
        for (int index = 0; index < visits.Length; index++)
        {
            ref readonly Visit<T> visit = ref visits[index];
            int origin = visit.Origin == Origins.Start ? 0 : visit.Origin;
            numbers.Array[index] = places[visit.Step].Visit;
            if (visit.Origin >= 0)
            {
                Link(_steps[visit.Step - 1], origin = numbers.Array[origin], numbers.Array[index]);
            }

            places[visit.Step] = _steps[visit.Step].Set(places[visit.Step], visit, origin);
        }
    }

    private static void Link(StepPool<T> before, int origin, int successor)
    {
        if (before[origin].Successor == Origins.None)
        {
            before[origin].Successor = successor;
        }
        else
        {
            lock (before.ResetTo)
            {
                before.ResetTo.Add(origin);
            }
        }
    }

    private T Store(T observation)
    {
        if (_repeats.TryFind(observation, out int number))
        {
            return _repeats[number];
        }

        _bytes += sizeof(float) * Math.Max(0, Dimension);
        return _repeats.HasRoom ? _repeats.Add(observation) : observation;
    }
}
