using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// Does a job for each step, on several threads. A step's job may touch its neighbours, so the steps are cut into blocks, and
/// every other block runs at once. The blocks do not depend on the threads, and so neither does the result.
/// </summary>
/// <param name="horizon">The last step.</param>
/// <param name="widest">The most clusters at one step.</param>
/// <param name="isThreadSafe">Whether jobs may run at once. If not, each has all the threads in turn.</param>
internal sealed class StepSweep(int horizon, int widest, bool isThreadSafe)
{
    // What one step learns reaches the next within a block at once, and across blocks a sweep later at worst.
    private const int LongestBlock = 12;

    // Enough for threads to share steps whose sizes differ.
    private const int LeastBlocks = 8;

    // A fit of more clusters than this is mostly a search on one thread. Set on random models of 50 to 500 states.
    private const int MostInSmallModel = 64;

    // A small model is one block, and its fits have the threads. No block is under 3 steps, so no two jobs touch one step.
    private int Block =>
        horizon <= LongestBlock && widest <= MostInSmallModel ? horizon : Math.Clamp(horizon / LeastBlocks, 3, LongestBlock);

    public void Forwards(OracleContext context, Action<int, OracleContext> job) =>
        Run(Enumerable.Range(1, horizon), context, job);

    public void Backwards(OracleContext context, Action<int, OracleContext> job) =>
        Run(Enumerable.Range(1, horizon).Reverse(), context, job);

    // The even blocks go first, and each odd one as soon as its neighbours are done. A Lazy runs once, and others wait for it.
    private void Run(IEnumerable<int> steps, OracleContext context, Action<int, OracleContext> job)
    {
        int[][] blocks = [.. steps.Chunk(Block)];
        int atOnce = isThreadSafe ? Math.Min((blocks.Length + 1) / 2, context.Threads) : 1;
        OracleContext each = context with { Threads = context.Threads / atOnce };
        Lazy<int[]>[] runs = Array.ConvertAll(blocks, block => new Lazy<int[]>(() =>
        {
            Array.ForEach(block, step => job(step, each.Split("step", step)));
            return block;
        }));

        // Later steps tend to have more states, and the longest jobs should start first.
        int[] order = [.. Enumerable.Range(0, blocks.Length).OrderBy(block => (block % 2 * horizon) - blocks[block][0])];
        Workers.For(order.Length, context with { Threads = atOnce }, place =>
        {
            int block = order[place];
            int[] needed = block % 2 == 0 ? [block] : [block - 1, block + 1, block];
            Array.ForEach(needed, index => _ = runs.ElementAtOrDefault(index)?.Value);
        });
    }
}
