using System.Runtime.ExceptionServices;

namespace Oracles.Numerics;

/// <summary>One call of <see cref="Workers"/>, which any thread may work on.</summary>
/// <param name="job">Does one.</param>
/// <param name="after">For each job, those that must be finished first; null if none must.</param>
/// <param name="helpers">The most threads that may work beside the caller.</param>
/// <param name="context">Has the crew, and cancels.</param>
internal sealed class SharedLoop(Action<int> job, int[][]? after, int helpers, OracleContext context)
{
    private readonly object _gate = new();
    private readonly Stage[] _stages = after is null ? [] : new Stage[after.Length];
    private int _count;
    private int _helping;
    private int _turns;
    private int _finished;
    private int _firstFailure = int.MaxValue;
    private ExceptionDispatchInfo? _failure;

    private enum Stage
    {
        Open,
        Taken,
        Finished,
    }

    /// <summary>Opens so many more jobs, and calls helpers for all of them but one.</summary>
    public void Add(int count)
    {
        int open = Interlocked.Add(ref _count, count) - Volatile.Read(ref _turns);
        for (int wanted = Math.Min(helpers - Volatile.Read(ref _helping), open - 1); wanted > 0; wanted--)
        {
            Interlocked.Increment(ref _helping);
            context.Crew.Offer(() =>
            {
                Work();
                Interlocked.Decrement(ref _helping);
            });
        }
    }

    /// <summary>Does the open jobs, and waits for the rest. A helper that has yet to start will find nothing to do.</summary>
    public void Finish()
    {
        Work();
        Await(() => Volatile.Read(ref _finished) == _count);
        _failure?.Throw();
    }

    private void Work()
    {
        for (int turn; (turn = Volatile.Read(ref _turns)) < Volatile.Read(ref _count);)
        {
            if (Interlocked.CompareExchange(ref _turns, turn + 1, turn) == turn)
            {
                Complete(after is null ? turn : Take(after));
            }
        }
    }

    private void Complete(int index)
    {
        Run(index);
        if (after is not null)
        {
            Interlocked.Exchange(ref _stages[index], Stage.Finished);
        }

        if (Interlocked.Increment(ref _finished) == Volatile.Read(ref _count) || after is not null)
        {
            lock (_gate)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    // The first job that need not wait, so that one long job holds up only those that come after it.
    private int Take(int[][] before)
    {
        int index = 0;
        bool TryTake()
        {
            for (index = -1; (index = Array.IndexOf(_stages, Stage.Open, index + 1)) >= 0;)
            {
                if (
                    Array.TrueForAll(before[index], other => _stages[other] == Stage.Finished)
                    && Interlocked.CompareExchange(ref _stages[index], Stage.Taken, Stage.Open) == Stage.Open
                )
                {
                    return true;
                }
            }

            return false;
        }

        Await(TryTake);
        return index;
    }

    private void Run(int index)
    {
        try
        {
            if (index < Volatile.Read(ref _firstFailure))
            {
                context.CancellationToken.ThrowIfCancellationRequested();
                job(index);
            }
        }
        catch (Exception exception)
        {
            lock (_gate)
            {
                if (index < _firstFailure)
                {
                    _firstFailure = index;
                    _failure = ExceptionDispatchInfo.Capture(exception);
                }
            }
        }
    }

    private void Await(Func<bool> condition)
    {
        if (!Crew.Watch(condition))
        {
            lock (_gate)
            {
                while (!condition())
                {
                    Monitor.Wait(_gate);
                }
            }
        }
    }
}
