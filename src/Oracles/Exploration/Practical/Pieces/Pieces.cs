using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Joins cells that are <em>pieces</em> of states, as where each state has a few observations of its own. One piece has too few
/// visits to be compared with another, so each is compared with whole states. A piece whose state is in doubt is not put in one:
/// its actions then count as untried, which sends episodes to settle it and keeps it in the bound.
/// </summary>
internal static class Pieces
{
    // These were all checked on the tuning runs of the `pieces` benchmark, and on Taxi and rooms, which have no pieces.

    // Fewer cells cost little as they are.
    private const int LeastCells = 6;

    // A pair that leads to a state leads to all of its pieces. Where the bound has room for the cells, those must be more than a
    // grid's slips make, and the states must explain the ways better than the cells do, by so many nats for each.
    private const double LeastOutcomes = 1.5;
    private const double LeastOutcomesWithinBound = 8;
    private const double LeastGain = 1;

    // In nats: what one more state must explain, beyond the cost of saying which cells are in it.
    private const double Significant = 3;

    // A cell is in doubt while it has this chance of being in another state.
    private const double Doubted = 0.05;

    /// <summary>The cluster of each cell; null if the cells do not look like pieces.</summary>
    /// <param name="cells">An oracle's cells at one step.</param>
    /// <param name="ways">The ways of their visits.</param>
    /// <param name="bound">The bound on states.</param>
    public static int[]? Join<T>(CountedStep<T> cells, Ways<T> ways, int? bound)
    {
        Clustering<T> clustering = cells.Clustering;
        int[] sizes = cells.Clustering.Sizes;
        int[] repeated = [.. Enumerable.Range(0, sizes.Length).Where(cell => sizes[cell] > 1)];
        bool isOverBound = repeated.Length > bound;
        if (
            repeated.Length < LeastCells
            || !clustering.AreMostlyDistinct
            || cells.Into.MeanOutcomes() < (isOverBound ? LeastOutcomes : LeastOutcomesWithinBound)
        )
        {
            return null;
        }

        // The cells of one visit have the share that unseen observations do, so they stay apart and stand for those in the bound.
        // After the last step there is no action to get wrong.
        bool isLast = cells.OutOf is null;
        int[] names = [.. Enumerable.Range(0, sizes.Length)];
        int[] placed = [.. names.Where(cell => sizes[cell] > (isLast ? 0 : 1)).OrderByDescending(cell => sizes[cell])];
        Profile[] profiles = ways.Profiles(cells);
        int[][] parts = [.. (isLast ? new Division(profiles, Significant) : new(profiles, Significant, Doubted)).Of(placed)];
        foreach (int[] part in parts)
        {
            Array.ForEach(part, cell => names[cell] = part[0]);
        }

        Numerics.Partition.Compact(names, names.Length);
        bool halvesThem = 2 * repeated.DistinctBy(cell => names[cell]).Count() <= repeated.Length;
        return halvesThem && (isOverBound || Gain(profiles, parts) > LeastGain) ? names : null;
    }

    // By how many nats the parts explain a cell's ways better than it does by itself, on average.
    private static double Gain(Profile[] profiles, int[][] parts)
    {
        (Profile Ways, int Part)[] cells = [.. parts.SelectMany((part, index) => part.Select(cell => (profiles[cell], index)))];
        var counts = new WayCounts(Array.ConvertAll(cells, cell => cell.Ways));
        StateMixture mixture = new StateMixture(counts, parts.Length, cell => cells[cell].Part).Sweep(1);
        return mixture.Fits.Select((fit, cell) => fit - counts.FitAlone(cell)).Average();
    }
}
