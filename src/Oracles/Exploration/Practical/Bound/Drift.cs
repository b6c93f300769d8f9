using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// Outcomes that came in an order. In a Block MDP that does not change, those of a pair come in none. The test is Kruskal and
/// Wallis's, with each try ranked by its time.
/// </summary>
/// <param name="Step">The step whose arrivals show it best.</param>
/// <param name="IsOfEnvironment">
/// Whether it also shows among tries with the same way in, as a curriculum or a running normalisation does. If not, the policies
/// changed which of a cluster's states they led to.
/// </param>
internal sealed record Drift(int Step, bool IsOfEnvironment)
{
    // A decoder misreads fewer of the early visits, on which it was fitted. On the tuning runs of `honesty` that gave up to 5.2
    // deviations, and a correlation with the ranks of 0.09.
    private const double Significant = 6;
    private const double LeastCorrelation = 0.1;

    /// <summary>Null unless one pair, one step or all together show it.</summary>
    public static Drift? In<T>(ClusterModel<T> model, OracleContext context) =>
        Clearest(Workers.Map(model.Horizon, context, step => ByCluster(model, step))) is int clearest
            ? new(clearest, Clearest(Workers.Map(model.Horizon, context, step => ByWayIn(model, step))) is not null)
            : null;

    private static int? Clearest(Trend[][] pairs)
    {
        Trend[] steps = Array.ConvertAll(pairs, Trend.Sum);
        bool shows = pairs.SelectMany(each => each).Concat(steps).Append(Trend.Sum(steps)).Any(trend => trend.IsReal);
        return shows ? 1 + steps.Index().MaxBy(step => step.Item.Deviations).Index : null;
    }

    private static Trend[] ByCluster<T>(ClusterModel<T> model, int step) =>
        OutOf(model, step, model[step].Count, visit => model[step].Of[visit]);

    private static Trend[] ByWayIn<T>(ClusterModel<T> model, int step)
    {
        if (step <= 1)
        {
            return ByCluster(model, step);
        }

        TransitionTable into = model.Counts[step - 1].Table;
        return OutOf(model, step, into.Next.Length, visit =>
            model.PairInto(step, visit) is >= 0 and int pair ? into.Outcome(pair, model[step].Of[visit]) : Origins.None
        );
    }

    // One for each action from each group of a step's visits. A group lies within a cluster.
    private static Trend[] OutOf<T>(ClusterModel<T> model, int step, int groups, Func<int, int> groupOf)
    {
        TransitionTable table = model.Counts[step].Table;
        StepPool<T> arrivals = model.Pool[step + 1];
        HashSet<int> resetTo = model.Pool[step].ResetTo;
        bool IsTested(int pair) => model.Counts[step][pair].Length > 1 && model.IgnoresRollIn(step, pair / table.Actions);
        bool[] isTested = [.. Enumerable.Range(0, table.Pairs).Select(IsTested)];
        var tallies = new Tally?[groups * table.Actions];
        for (int visit = 0; visit < arrivals.Count; visit++)
        {
            (int origin, int pair) = (arrivals[visit].Origin, model.PairInto(step + 1, visit));
            if (pair >= 0 && isTested[pair] && !resetTo.Contains(origin) && groupOf(origin) is >= 0 and int group)
            {
                Tally tally = tallies[(group * table.Actions) + arrivals[visit].Action] ??= new(model.Counts[step][pair].Length);
                tally.Add(table.Outcome(pair, model[step + 1].Of[visit]) - table.Starts[pair]);
            }
        }

        return [.. tallies.OfType<Tally>().Select(tally => tally.Trend())];
    }

    private sealed class Tally(int outcomes)
    {
        private readonly int[] _counts = new int[outcomes];
        private readonly double[] _ranks = new double[outcomes];
        private int _tries;

        public void Add(int outcome)
        {
            _counts[outcome]++;
            _ranks[outcome] += ++_tries;
        }

        public Trend Trend()
        {
            double between = 0;
            int seen = 0;
            for (int outcome = 0; outcome < _counts.Length; outcome++)
            {
                if (_counts[outcome] > 0)
                {
                    between += _counts[outcome] * Math.Pow((_ranks[outcome] / _counts[outcome]) - ((_tries + 1) / 2.0), 2);
                    seen++;
                }
            }

            return new(12 * between / _tries / (_tries + 1), seen - 1, _tries);
        }
    }

    private sealed record Trend(double ChiSquare, int Freedom, long Tries)
    {
        public double Deviations => Statistics.ChiSquareScore(ChiSquare, Freedom);

        public bool IsReal => Deviations > Significant && ChiSquare - Freedom > LeastCorrelation * LeastCorrelation * Tries;

        public static Trend Sum(Trend[] trends) =>
            new(trends.Sum(each => each.ChiSquare), trends.Sum(each => each.Freedom), trends.Sum(each => each.Tries));
    }
}
