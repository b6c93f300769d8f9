using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace Oracles.Numerics;

/// <summary>Runs numbered jobs on several threads. Each job must write only to its own slot.</summary>
internal static class Workers
{
    // What Lazy asks of its type in a native build.
    private const DynamicallyAccessedMemberTypes ForLazy = DynamicallyAccessedMemberTypes.PublicParameterlessConstructor;

    /// <summary>Throws what the lowest-numbered failing job threw, as a loop would.</summary>
    /// <param name="count">The jobs.</param>
    /// <param name="context">The threads.</param>
    /// <param name="job">Does one.</param>
    /// <param name="after">For each, the lower-numbered jobs that must be finished first.</param>
    public static void For(int count, OracleContext context, Action<int> job, int[][]? after = null)
    {
        int helpers = AtOnce(context) - 1;
        var loop = new SharedLoop(job, helpers > 0 ? after : null, helpers, context);
        loop.Add(count);
        loop.Finish();
    }

    public static T[] Map<T>(int count, OracleContext context, Func<int, T> job)
    {
        var results = new T[count];
        For(count, context, index => results[index] = job(index));
        return results;
    }

    /// <summary>The same for items that take time to make: helpers start on the first while the caller makes the rest.</summary>
    public static T[] Map<TItem, T>(IEnumerable<TItem> items, OracleContext context, Func<TItem, int, T> job)
    {
        ConcurrentDictionary<int, TItem> made = new();
        ConcurrentDictionary<int, T> results = new();
        int count = 0;
        var loop = new SharedLoop(index => results[index] = job(made[index], index), after: null, AtOnce(context) - 1, context);
        try
        {
            foreach (TItem item in items)
            {
                made[count++] = item;
                loop.Add(1);
            }
        }
        finally
        {
            loop.Finish();
        }

        return [.. Enumerable.Range(0, count).Select(index => results[index])];
    }

    /// <summary>
    /// Offers a job to another thread, or does it now if there may be only one. Reading the value waits for it, or does it if no
    /// thread was free; and throws what it threw.
    /// </summary>
    public static Lazy<T> Beside<[DynamicallyAccessedMembers(ForLazy)] T>(OracleContext context, Func<T> job)
    {
        var result = new Lazy<T>(job);
        if (AtOnce(context) > 1)
        {
            context.Crew.Offer(() =>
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

    private static int AtOnce(OracleContext context) => Math.Min(context.Threads, Environment.ProcessorCount);
}
