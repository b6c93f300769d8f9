using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// Tests whether the environment changed during the run, as under a curriculum or a running normalisation. In one that did not,
/// a pair's outcomes come in no order. This is Kruskal and Wallis's test, with each try ranked by its time.
/// </summary>
internal static class Drift
{
    // A decoder misreads fewer of the early visits, on which it was fitted. On the tuning runs of `honesty` that gave up to 5.2
    // deviations, and a correlation with the ranks of 0.09.
    private const double Significant = 6;
    private const double LeastCorrelation = 0.1;

    /// <summary>The step whose arrivals show it best, if one pair, one step or all together do; else null.</summary>
    public static int? StepOf<T>(ClusterModel<T> model, OracleContext context)
    {
        Trend[][] pairs = Workers.Map(model.Horizon, context, step => OutOf(model, step));
        Trend[] steps = Array.ConvertAll(pairs, Trend.Sum);
        bool shows = pairs.SelectMany(each => each).Concat(steps).Append(Trend.Sum(steps)).Any(trend => trend.IsReal);
        return shows ? 1 + steps.Index().MaxBy(step => step.Item.Deviations).Index : null;
    }

    private static Trend[] OutOf<T>(ClusterModel<T> model, int step)
    {
        TransitionTable table = model.Counts[step].Table;
        StepPool<T> arrivals = model.Pool[step + 1];
        HashSet<int> resetTo = model.Pool[step].ResetTo;
        bool IsTested(int pair) => model.Counts[step][pair].Length > 1 && model.IgnoresRollIn(step, pair / table.Actions);
        bool[] isTested = [.. Enumerable.Range(0, table.Pairs).Select(IsTested)];
        int[] tries = new int[table.Pairs];
        var outcomes = new (int Count, double Ranks)[table.Next.Length];
        for (int visit = 0; visit < arrivals.Count; visit++)
        {
            int pair = model.PairInto(step + 1, visit);
            if (pair >= 0 && isTested[pair] && !resetTo.Contains(arrivals[visit].Origin))
            {
                ref (int Count, double Ranks) outcome = ref outcomes[table.Outcome(pair, model[step + 1].Of[visit])];
                outcome.Count++;
                outcome.Ranks += ++tries[pair];
            }
        }

        return
        [
            .. Enumerable
                .Range(0, table.Pairs)
                .Where(pair => tries[pair] > 0)
                .Select(pair => Trend.Of(outcomes.AsSpan(table.Starts[pair]..table.Starts[pair + 1]), tries[pair])),
        ];
    }

    private sealed record Trend(double ChiSquare, int Freedom, long Tries)
    {
        public double Deviations => Statistics.ChiSquareScore(ChiSquare, Freedom);

        public bool IsReal => Deviations > Significant && ChiSquare - Freedom > LeastCorrelation * LeastCorrelation * Tries;

        public static Trend Of(ReadOnlySpan<(int Count, double Ranks)> outcomes, int tries)
        {
            double between = 0;
            int seen = 0;
            foreach ((int count, double ranks) in outcomes)
            {
                if (count > 0)
                {
                    between += count * Math.Pow((ranks / count) - ((tries + 1) / 2.0), 2);
                    seen++;
                }
            }

            return new(12 * between / tries / (tries + 1), seen - 1, tries);
        }

        public static Trend Sum(Trend[] trends) =>
            new(trends.Sum(each => each.ChiSquare), trends.Sum(each => each.Freedom), trends.Sum(each => each.Tries));
    }
}
