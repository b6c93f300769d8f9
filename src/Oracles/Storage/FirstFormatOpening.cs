using Oracles.Sampling;

namespace Oracles.Storage;

/// <summary>
/// The place of a step's first draw in a run of release 1.0's default setting. Such a draw took each action in turn at its
/// step, and uniform ones after it, all from a seed that its place decides.
/// </summary>
/// <param name="Round">The round, from 1.</param>
/// <param name="Call">
/// The calls of the extension before it in that round: one for each step, and two more for each relearning.
/// </param>
/// <param name="Step">Its step.</param>
internal readonly record struct FirstFormatOpening(int Round, int Call, int Step)
{
    // Agreement by chance is then rarer than one in 65,000.
    private const double ConvincingBits = 16;
    private const int LargestBatch = 128;

    /// <summary>
    /// The transition at which a draw took each action in turn: 0, or 1 if it kept the one before. Null if at neither.
    /// </summary>
    public static int? TurnsAt<T>(Trajectories<T> draw, int actionCount)
    {
        bool TakesTurns(int[] actions) => actions.Index().All(action => action.Item == (actions[0] + action.Index) % actionCount);
        return Array.FindIndex(draw.Actions, TakesTurns) is var move and (0 or 1) ? move : null;
    }

    /// <summary>Whether a draw is this opening; null if its actions can neither show that nor rule it out.</summary>
    public bool? Matches<T>(Trajectories<T> draw, RunIdentity run)
    {
        Seed seed = run.Seed.Split("round", Round).Split("extend", Call).Split("opening");
        int left = run.Horizon - Step;
        if (
            TurnsAt(draw, run.ActionCount) is not int turns
            || draw.Actions[turns][0] != seed.CreateStream().Next(run.ActionCount)
            || (draw.Actions.Length - turns != Math.Min(2, left) && draw.Actions.Length - turns != Math.Min(4, left))
        )
        {
            return false;
        }

        int[][] tail = draw.Actions[(turns + 1)..];
        if (tail.Length == 0)
        {
            return null;
        }

        // Episodes ran in batches of one, or of a size that is not known. Each batch drew from its own stream, step by step.
        bool Agrees(int batch, int first, int size)
        {
            RandomStream random = seed.Split("batch", batch).CreateStream();
            random.NextSeed();
            return tail.All(actions => actions.Skip(first).Take(size).All(action => action == random.Next(run.ActionCount)));
        }

        double bits = tail.Length * Math.Log2(run.ActionCount);
        double Support(int batch, int first) =>
            first == draw.Count || batch == 3
                ? 0
                : Enumerable
                    .Range(1, Math.Min(LargestBatch, draw.Count - first))
                    .Where(size => Agrees(batch, first, size))
                    .Select(size => (size * bits) - 2 + Math.Max(0, Support(batch + 1, first + size)))
                    .DefaultIfEmpty(double.NegativeInfinity)
                    .Max();

        double support = Math.Max(
            Support(0, 0),
            Enumerable.Range(0, Math.Min(LargestBatch, draw.Count)).All(episode => Agrees(episode, episode, 1))
                ? double.PositiveInfinity
                : double.NegativeInfinity
        );
        return support >= ConvincingBits ? true
            : double.IsNegativeInfinity(support) ? false
            : null;
    }
}
