namespace Oracles.Planning;

/// <summary>
/// Where the counts show no way to its target, a policy takes a cluster's <em>long shot</em>: the action likeliest to hide one.
/// That is one with few tries, which has led where few others do.
/// </summary>
internal static class LongShots
{
    /// <summary>For each cluster of a step.</summary>
    public static int[] Of(TransitionCounts counts)
    {
        TransitionTable table = counts.Table;
        double[] ways = new double[table.NextClusters];
        for (int pair = 0; pair < table.Pairs; pair++)
        {
            table.Spread(pair, 1, ways);
        }

        // An untried pair counts as an average one.
        double[] rarities = Array.ConvertAll(ways, way => way > 0 ? 1 / way : 0);
        double average = ways.Count(way => way > 0) / Math.Max(1, ways.Sum());
        double Promise(int pair) =>
            counts.Tries[pair] == 0 ? average : table.Expectation(pair, rarities) / (1 + counts.Tries[pair]);
        int Best(int cluster) => Enumerable.Range(0, table.Actions).MaxBy(action => Promise((cluster * table.Actions) + action));
        return [.. Enumerable.Range(0, table.Clusters).Select(Best)];
    }
}
