using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Oracles.Numerics;

/// <summary>
/// Runs numbered jobs on several threads. Each job must write only to its own slot. A run has a thousand such loops of
/// well under a millisecond, and waking a sleeping core takes much of that, so threads spin briefly before they sleep.
/// </summary>
internal static class Workers
{
    private static readonly long Patience = Stopwatch.Frequency / 1000;

    /// <summary>Throws what the lowest-numbered failing job threw, as a loop would.</summary>
    public static void For(int count, OracleContext context, Action<int> job)
    {
        var loop = new Loop(count, job, context.CancellationToken);
        for (int helper = 1; helper < Math.Min(count, Math.Min(context.Threads, Environment.ProcessorCount)); helper++)
        {
            ThreadPool.QueueUserWorkItem(_ =>
            {
                loop.Work();
                SpinWhile(() => ThreadPool.PendingWorkItemCount == 0);
            });
        }

        loop.Work();
        loop.Finish();
    }

    public static T[] Map<T>(int count, OracleContext context, Func<int, T> job)
    {
        var results = new T[count];
        For(count, context, index => results[index] = job(index));
        return results;
    }

    /// <summary>
    /// Offers a job to another thread, or does it now if there may be only one. Reading the value waits for it, or does it if no
    /// thread was free; and throws what it threw.
    /// </summary>
    public static Lazy<T> Beside<T>(OracleContext context, Func<T> job)
    {
        var result = new Lazy<T>(job);
        if (context.Threads > 1)
        {
            ThreadPool.QueueUserWorkItem(state =>
            {
                try
                {
                    _ = result.Value;
                }
                catch (Exception)
                {
                    // The Lazy keeps it for the reader.
                }
            });
        }
        else
        {
            _ = result.Value;
        }

        return result;
    }

    private static void SpinWhile(Func<bool> condition)
    {
        var spinner = default(SpinWait);
        for (long end = Stopwatch.GetTimestamp() + Patience; condition() && Stopwatch.GetTimestamp() < end;)
        {
            spinner.SpinOnce(sleep1Threshold: -1);
        }
    }

    private sealed class Loop(int count, Action<int> job, CancellationToken cancellation)
    {
        private readonly object _gate = new();
        private int _claimed;
        private int _finished;
        private int _firstFailure = int.MaxValue;
        private ExceptionDispatchInfo? _failure;

        public void Work()
        {
            for (int index; (index = Interlocked.Increment(ref _claimed) - 1) < count;)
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
                        (_firstFailure, _failure) =
                            index < _firstFailure ? (index, ExceptionDispatchInfo.Capture(exception)) : (_firstFailure, _failure);
                    }
                }

                if (Interlocked.Increment(ref _finished) == count)
                {
                    lock (_gate)
                    {
                        Monitor.Pulse(_gate);
                    }
                }
            }
        }

        // Waits for the jobs, not for the helpers: one that has yet to start will find nothing to do.
        public void Finish()
        {
            SpinWhile(() => Volatile.Read(ref _finished) < count);
            lock (_gate)
            {
                while (Volatile.Read(ref _finished) < count)
                {
                    Monitor.Wait(_gate);
                }
            }

            _failure?.Throw();
        }
    }
}
