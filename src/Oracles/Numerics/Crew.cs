using System.Collections.Concurrent;
using System.Diagnostics;

namespace Oracles.Numerics;

/// <summary>
/// The threads that help the calls under one context. A run has a thousand parallel loops of about a millisecond, and a thread
/// that is woken for each comes late, often on the caller's own core. So a helper stays for a while, and watches for more.
/// </summary>
internal sealed class Crew
{
    // Longer than most of the stretches between a run's loops, on the lock and on rooms.
    private static readonly long Patience = Stopwatch.Frequency / 200;

    // A few microseconds. A thread that only yields slows the other thread of its core.
    private const int Pauses = 100;

    private readonly ConcurrentQueue<Action> _offers = new();
    private int _present;
    private int _idle;

    /// <summary>Spins until a condition holds or patience runs out, and says whether it held.</summary>
    public static bool Watch(Func<bool> condition)
    {
        for (long end = Stopwatch.GetTimestamp() + Patience; !condition(); Thread.Yield())
        {
            if (Stopwatch.GetTimestamp() > end)
            {
                return false;
            }

            Thread.SpinWait(Pauses);
        }

        return true;
    }

    /// <summary>Offers work that throws nothing. No helper may be free for it, so the caller must be ready to do it.</summary>
    public void Offer(Action work)
    {
        // It must see the caller's culture and logging scopes, not those of whoever called its helper.
        var caller = ExecutionContext.Capture();
        _offers.Enqueue(caller is null ? work : () => ExecutionContext.Run(caller, _ => work(), null));
        if (_offers.Count > Volatile.Read(ref _idle) && TryJoin())
        {
            ThreadPool.UnsafeQueueUserWorkItem(_ => Help(), null);
        }
    }

    /// <summary>All crews are equal, so that contexts compare by what they say.</summary>
    public override bool Equals(object? obj) => obj is Crew;

    public override int GetHashCode() => 0;

    private bool TryJoin()
    {
        if (Interlocked.Increment(ref _present) < Environment.ProcessorCount)
        {
            return true;
        }

        Interlocked.Decrement(ref _present);
        return false;
    }

    private void Help()
    {
        do
        {
            while (Next() is { } work)
            {
                work();
            }

            Interlocked.Decrement(ref _present);
        } while (!_offers.IsEmpty && TryJoin());
    }

    // It leaves at once if the pool's thread is wanted elsewhere.
    private Action? Next()
    {
        Action? work = null;
        Interlocked.Increment(ref _idle);
        Watch(() => _offers.TryDequeue(out work) || ThreadPool.PendingWorkItemCount > 0);
        Interlocked.Decrement(ref _idle);
        return work;
    }
}
