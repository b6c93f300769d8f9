using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>What is left of a step's job.</summary>
/// <param name="Aside">Touches no step, and so can fill a thread that would wait.</param>
/// <param name="Last">Follows once every step has had its job.</param>
internal sealed record Postponed(Action Aside, Action Last);

/// <summary>
/// Does a job for each step, on several threads. The steps are cut into blocks that run at once. A job may touch the steps on
/// either side, so a block's last jobs wait for the next block's first. The blocks do not depend on the threads, and so neither
/// does the result.
/// </summary>
/// <param name="horizon">The last step.</param>
/// <param name="widest">The most clusters at one step.</param>
/// <param name="isThreadSafe">Whether jobs may run at once. If not, each has all the threads in turn.</param>
internal sealed class StepSweep(int horizon, int widest, bool isThreadSafe)
{
    // Jobs so near touch a common step.
    private const int Near = 2;

    // What one step learns reaches the next within a block at once, and across blocks a sweep later.
    private const int LongestBlock = 12;

    // Enough for threads to share steps whose sizes differ.
    private const int LeastBlocks = 8;

    // A fit of more clusters than this is mostly a search on one thread. Set on random models of 50 to 500 states.
    private const int MostInSmallModel = 64;

    // A small model is one block, and its fits have the threads.
    private int Block =>
        horizon <= LongestBlock && widest <= MostInSmallModel
            ? horizon
            : Math.Clamp(horizon / LeastBlocks, Near + 1, LongestBlock);

    public void Forwards(OracleContext context, Action<int, OracleContext> job) =>
        Run([.. Enumerable.Range(1, horizon)], context, job);

    /// <summary>The same for jobs that may leave something for later.</summary>
    public void ForwardsPostponing(OracleContext context, Func<int, OracleContext, Postponed?> job)
    {
        var left = new Postponed?[horizon + 1];
        int[] steps = [.. Enumerable.Range(1, horizon)];
        Run(steps, context, (step, call) => left[step] = job(step, call), aside: step => left[step]?.Aside());
        if (Array.Exists(left, rest => rest is not null))
        {
            Run(steps, context, (step, _) => left[step]?.Last());
        }
    }

    public void Backwards(OracleContext context, Action<int, OracleContext> job) =>
        Run([.. Enumerable.Range(1, horizon).Reverse()], context, job);

    private void Run(int[] steps, OracleContext context, Action<int, OracleContext> job, Action<int>? aside = null)
    {
        int block = Block;
        int atOnce = isThreadSafe ? Math.Min((horizon + block - 1) / block, context.Threads) : 1;
        OracleContext each = context with { Threads = context.Threads / atOnce };

        // Later steps tend to have more states, and the longest jobs should start first.
        int[] places = [.. Enumerable.Range(0, horizon)];
        int[] turns = new int[horizon];
        Array.Sort(Array.ConvertAll(places, place => ((long)(place % block) * horizon) - steps[place]), places);
        for (int turn = 0; turn < horizon; turn++)
        {
            turns[places[turn]] = turn;
        }

        // Of two near jobs, the one that is earlier in its block goes first.
        int[] Before(int place) =>
            [
                .. Enumerable
                    .Range(place - Near, (2 * Near) + 1)
                    .Where(other => other >= 0 && other < horizon && other % block < place % block)
                    .Select(other => turns[other]),
            ];

        // The asides take a second set of turns, each after its own job.
        void Take(int turn)
        {
            int step = steps[places[turn % horizon]];
            if (turn < horizon)
            {
                job(step, each.Split("step", step));
            }
            else
            {
                aside?.Invoke(step);
            }
        }

        int asides = aside is null ? 0 : horizon;
        int[][]? after = atOnce > 1 ? [.. places.Select(Before), .. Enumerable.Range(0, asides).Chunk(1)] : null;
        Workers.For(horizon + asides, context with { Threads = atOnce }, Take, after);
    }
}
