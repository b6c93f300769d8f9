using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// A <em>hub</em> is a pair with many outcomes, such as the start among many layouts. Each may be too rare to matter, and those
/// that no try has shown may be too many to ignore. The other pairs say nothing of them.
/// </summary>
internal static class Hubs
{
    // More than a grid's slips make; fewer are seldom all rare. Checked on 15 to 100 locks, with no other value tried.
    private const int LeastOutcomes = 8;

    public static bool IsHub(TransitionCounts counts, int pair) => counts[pair].Length >= LeastOutcomes;

    /// <summary>
    /// For each pair of a step, the chance that a try leads where none has: 1 if it is untried, and for a hub Good and Turing's
    /// estimate, the share of its tries that were the only arrival in their cluster.
    /// </summary>
    public static double[] Unknown(TransitionCounts[] model, int step)
    {
        TransitionCounts counts = model[step];
        double[] unknown = new double[counts.Tries.Length];
        int[]? arrivals = null;
        for (int pair = 0; pair < unknown.Length; pair++)
        {
            unknown[pair] = counts.Tries[pair] == 0 ? 1 : 0;
            if (step + 1 == model.Length || counts.Tries[pair] < LeastOutcomes || !IsHub(counts, pair))
            {
                continue;
            }

            foreach ((int next, _) in counts[pair])
            {
                // A cluster whose actions are all but untried stands for the unseen ones by itself.
                if ((arrivals ??= counts.Arrivals())[next] == 1 && Departures(model[step + 1], next) > 1)
                {
                    unknown[pair] += 1.0 / counts.Tries[pair];
                }
            }
        }

        return unknown;
    }

    private static int Departures(TransitionCounts counts, int cluster) =>
        counts.Tries.Skip(cluster * counts.Actions).Take(counts.Actions).Sum();
}
