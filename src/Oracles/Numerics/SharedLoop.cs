using System.Runtime.ExceptionServices;

namespace Oracles.Numerics;

/// <summary>One call of <see cref="Workers.For"/>, which any thread may work on.</summary>
internal sealed class SharedLoop(int count, Action<int> job, int[][]? after, CancellationToken cancellation)
{
    private readonly object _gate = new();
    private readonly Stage[] _stages = new Stage[count];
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

    public void Work()
    {
        for (int turn; (turn = Interlocked.Increment(ref _turns) - 1) < count;)
        {
            int index = after is null ? turn : Take(after);
            Run(index);
            Interlocked.Exchange(ref _stages[index], Stage.Finished);
            if (Interlocked.Increment(ref _finished) == count || after is not null)
            {
                lock (_gate)
                {
                    Monitor.PulseAll(_gate);
                }
            }
        }
    }

    /// <summary>Waits for the jobs, not for the helpers: one that has yet to start will find nothing to do.</summary>
    public void Finish()
    {
        Await(() => Volatile.Read(ref _finished) == count);
        _failure?.Throw();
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
                cancellation.ThrowIfCancellationRequested();
                job(index);
            }
        }
        catch (Exception exception)
        {
            lock (_gate)
            {
                if (index < _firstFailure)
                {
                    (_firstFailure, _failure) = (index, ExceptionDispatchInfo.Capture(exception));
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
