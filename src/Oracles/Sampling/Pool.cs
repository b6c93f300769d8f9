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
        _steps[0].Add(Origins.None, 0, double.NaN, default!);
    }

    public int Horizon => _steps.Length - 1;

    /// <summary>The length of the observations; −1 if they are not vectors.</summary>
    public int Dimension { get; private set; } = -1;

    public bool IsHalfFull => 2 * _bytes >= MostBytes;

    public bool IsFull => _bytes >= MostBytes;

    /// <summary>The mean so far. It is far less than an observation's where those repeat or are spared.</summary>
    public long BytesPerVisit => Math.Max(VisitBytes, _bytes / Math.Max(1, _visits));

    public StepPool<T> this[int step] => _steps[step];

    /// <summary>Finds the pool's own copy of an observation that repeats. Threads may call it between additions.</summary>
    public bool Holds(T observation, out T held) => _repeats.Holds(observation, out held);

    public void Add(Batch<T> batch, int dimension)
    {
        (Dimension, _visits, _bytes) = (dimension, _visits + batch.Count, _bytes + ((long)VisitBytes * batch.Count));
        Array.ForEach(batch.Parts, part => Add(CollectionsMarshal.AsSpan(part)));
    }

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

    private void Add(ReadOnlySpan<Visit<T>> visits)
    {
        using var numbers = new Scratch<int>(visits.Length);
        for (int index = 0; index < visits.Length; index++)
        {
            ref readonly Visit<T> visit = ref visits[index];
            StepPool<T> step = _steps[visit.Step];
            int origin = visit.Origin == Origins.Start ? 0 : visit.Origin;
            numbers.Array[index] = step.Count;
            if (visit.Origin >= 0)
            {
                Link(_steps[visit.Step - 1], origin = numbers.Array[origin], step.Count);
            }

            if (visit.Like is int like)
            {
                step.AddSpared(origin, visit.Action, visit.Reward, like);
            }
            else
            {
                step.Add(origin, visit.Action, visit.Reward, Store(visit.Observation));
            }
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
            before.ResetTo.Add(origin);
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
