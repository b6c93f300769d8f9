using System.Runtime.ExceptionServices;

namespace Oracles.Numerics;

/// <summary>Runs numbered jobs on several threads. Each job must write only to its own slot.</summary>
internal static class Workers
{
    /// <summary>Throws what the lowest-numbered failing job threw, as a loop would.</summary>
    public static void For(int count, OracleContext context, Action<int> job)
    {
        int next = -1, firstFailure = count;
        ExceptionDispatchInfo? failure = null;
        var gate = new Lock();

        void Work()
        {
            for (int index; (index = Interlocked.Increment(ref next)) < Volatile.Read(ref firstFailure);)
            {
                try
                {
                    context.CancellationToken.ThrowIfCancellationRequested();
                    job(index);
                }
                catch (Exception exception)
                {
                    lock (gate)
                    {
                        if (index < firstFailure)
                        {
                            (firstFailure, failure) = (index, ExceptionDispatchInfo.Capture(exception));
                        }
                    }
                }
            }
        }

        var helpers = new Task[Math.Max(0, Math.Min(count, Math.Min(context.Threads, Environment.ProcessorCount)) - 1)];
        for (int index = 0; index < helpers.Length; index++)
        {
            helpers[index] = Task.Run(Work, CancellationToken.None);
        }

        Work();
        Task.WaitAll(helpers, CancellationToken.None);
        failure?.Throw();
    }

    public static T[] Map<T>(int count, OracleContext context, Func<int, T> job)
    {
        var results = new T[count];
        For(count, context, index => results[index] = job(index));
        return results;
    }
}
