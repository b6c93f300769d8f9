using System.Numerics.Tensors;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// What the counts leave open, pair by pair: an untried pair may lead anywhere, and a tried one is known to within its sampling
/// error. It matters as much as the pair can be reached. <see cref="GapBound{T}"/> turns it into a bound on the gap.
/// </summary>
internal sealed class Doubt
{
    // Variance costs reach only where two actions are nearly tied. An episode is taken to meet so many such steps; with all of
    // them the lock's right actions, which have no rivals, draw its episodes away. From 1 to 4 did as well on rooms and seas.
    private const double RivalSteps = 4;

    // In a cluster that is not distinct, variance may be two states, and the oracle needs samples to find out: a pair of
    // variance ½ gets five times the tries. Set on the XOR lock.
    private const double ForTheOracle = 8;

    // A share of the clusters that misread observations may account for.
    private const double FewClusters = 0.01;

    private readonly TransitionCounts[] _counts;
    private readonly bool[][] _distinct;
    private readonly double[][] _unknown;
    private readonly Lazy<double[][]> _shares;

    public Doubt(TransitionCounts[] counts, bool[][] distinct, double[][] skews, double[][] unknown, OracleContext context)
    {
        (Skews, _unknown) = (skews, unknown);
        _counts = counts;
        _distinct = distinct;
        Tables = Array.ConvertAll(counts, each => each.Table);
        Reach = ReachPlan.Best(Tables, context);
        _shares = new(() => [.. Tables.Select((table, step) => Quota.Shares(table, distinct[step + 1]))]);
        Untried = new(Tables, _unknown);
        HasRivals = Tables.Sum(table => table.ClustersWithRivals) > FewClusters * Tables.Sum(table => table.Clusters);
    }

    public TransitionTable[] Tables { get; }

    /// <summary>The pairs of all steps.</summary>
    public int Pairs => Tables.Sum(table => table.Pairs);

    /// <summary>The highest chance of reaching each cluster, as <c>[step][cluster]</c>.</summary>
    public double[][] Reach { get; }

    /// <summary>Each pair's <see cref="Skew"/>, as <c>[step][pair]</c>.</summary>
    public double[][] Skews { get; }

    /// <summary>Its gain is the highest chance of meeting an untried pair, a hub's unseen outcome or a stranger.</summary>
    public GainPlanner Untried { get; }

    /// <summary>Whether random actions must be told from others, by small differences in their chances.</summary>
    public bool HasRivals { get; }

    public static Doubt Of<T>(ClusterModel<T> model, OracleContext context) =>
        new(
            model.Counts,
            [
                .. Enumerable
                    .Range(0, model.Horizon + 1)
                    .Select(step => Enumerable.Range(0, model[step].Count).Select(model[step].IsDistinct).ToArray()),
            ],
            [.. Enumerable.Range(0, model.Horizon).Select(step => Skew.Of(model, step))],
            [.. Enumerable.Range(0, model.Horizon).Select(step => Unknown(model, step))],
            context
        );

    public int Tries(int step, int pair) => _counts[step].Tries[pair];

    /// <summary>Whether a pair has shown several outcomes, and not because its cluster may be several states.</summary>
    public bool IsRandom(int step, int pair) => Tables[step].Variances[pair] > 0 && _distinct[step][pair / Tables[step].Actions];

    /// <summary>
    /// How much doubt one more try of a pair removes, after some that are planned. Its doubt is reach · variance / tries, where
    /// an unseen outcome adds 1 / (tries + 1) to the variance. An untried pair may open all later steps. Its reach is that of
    /// all untried pairs together, since one policy can meet hundreds that are each seldom reached. What a hub has yet to show
    /// falls by one part in its outcomes. A try in passing costs no episode, and then the variance counts in full if actions
    /// have rivals. Skewed tries are worth only as many as would leave that error.
    /// </summary>
    public (double Alone, double InPassing) Gain(int step, int pair, double planned)
    {
        int cluster = pair / Tables[step].Actions;
        double tries = Math.Min(Tries(step, pair), 1 / (Skews[step][pair] * Skews[step][pair])) + planned;
        double whole = Math.Max(1, tries);
        double perVariance = Reach[step][cluster] / (whole * (whole + 1));
        double ofHub = Tries(step, pair) == 0 ? 0 : _unknown[step][pair] / (_counts[step][pair].Length + planned);
        double untried = (whole - tries) * Untried.Gain * (Tables.Length - step);
        double unseen = (perVariance / (whole + 1)) + (Reach[step][cluster] * ofHub) + untried;
        double full = perVariance * Tables[step].Variances[pair];
        double alone = unseen + (_distinct[step][cluster] ? full * RivalSteps / Tables.Length : full);
        return (alone, HasRivals ? unseen + full : alone);
    }

    /// <summary>The tries that a pair is due.</summary>
    public double Due(int step, int pair, Quota quota)
    {
        int cluster = pair / Tables[step].Actions;
        double extra = _distinct[step][cluster] ? 0 : ForTheOracle * Tables[step].Variances[pair];
        double share = quota.Members > 0 ? _shares.Value[step][pair] : 0;
        return Math.Floor(Reach[step][cluster] * Math.Max(quota.Tries * (1 + extra), quota.Members * share));
    }

    /// <summary>The first step with a pair that has had fewer tries than it is due; null if none has.</summary>
    public int? FirstShortOf(Quota quota)
    {
        for (int step = 0; step < Tables.Length; step++)
        {
            for (int pair = 0; pair < Tables[step].Pairs; pair++)
            {
                if (Tries(step, pair) < Due(step, pair, quota))
                {
                    return step;
                }
            }
        }

        return null;
    }

    // For each pair, the chance that a try leads where the counts cannot follow.
    private static double[] Unknown<T>(ClusterModel<T> model, int step)
    {
        double[] unknown = Hubs.Unknown(model.Counts, step);
        TensorPrimitives.Max(unknown, Strangers.Shares(model, step), unknown);
        return unknown;
    }
}
