using MathNet.Numerics.Statistics;
using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>Tests whether the ways into the clusters differ along one direction of the <see cref="Remainder"/>.</summary>
internal sealed class RouteEffect(Passage[] passages)
{
    // On the tuning runs of `veiled` the gap was a third of the summed shifts to this many times as much.
    private const double Margin = 1.5;

    // In a direction whose variance is 1 on average. A cluster with less does not vary along it.
    private const double LeastVariance = 1e-6;

    private int[][] ByOrigin => field ??= Passage.Groups(passages, passage => passage.From);

    private int[][][] WaysIn => field ??= Passage.Ways(passages, passage => passage.To);

    /// <summary>The evidence of a difference, as <see cref="Evidence"/> gives it, and what that may cost a policy.</summary>
    /// <param name="direction">Scaled to variance 1.</param>
    /// <param name="correlation">Along it, from one step to the next.</param>
    public (double Evidence, Loss Loss) Along(float[] direction, double correlation)
    {
        (double[] news, double[] errors) = News(direction, correlation);
        Effect[] effects = [.. WaysIn.Select(ways => Of(ways, news, errors)).OfType<Effect>()];
        if (effects.Length == 0)
        {
            return (0, Loss.None);
        }

        double pooled = Stouffer.Sum(effects.Select(effect => (effect.Deviations, effect.Weight)));
        double evidence = pooled > 0 ? pooled * pooled / 2 : 0;

        // A route can shift it by about so many deviations at every step, and each shift then fades.
        double shift = Math.Sqrt(Math.Max(0, effects.Sum(effect => effect.Squares)) / passages.Length);
        double steps = (1 - Math.Pow(correlation, passages[^1].Step - 1)) / (1 - correlation);
        return (evidence, new(Math.Min(1, Margin * shift * steps), effects.MaxBy(effect => effect.Deviations)!.Step));
    }

    // Each value, less what the one before it had beyond its cluster's mean: an action may have been chosen by that. With them
    // the variances that come of not knowing those means.
    private (double[] News, double[] Errors) News(float[] direction, double correlation)
    {
        double[] news = Array.ConvertAll(passages, passage => (double)Vectors.Dot(direction, passage.After.Span));
        double[] errors = new double[passages.Length];
        foreach (int[] members in ByOrigin)
        {
            double Carried(int member) => correlation * Vectors.Dot(direction, passages[member].Before.Span);
            double[] carried = Array.ConvertAll(members, Carried);
            (double mean, double variance) = (carried.Mean(), carried.PopulationVariance());
            foreach ((int member, double own) in members.Zip(carried))
            {
                news[member] -= own - mean;
                errors[member] = variance / members.Length;
            }
        }

        return (news, errors);
    }

    // Cochran's Q between the means of one cluster's ways.
    private Effect? Of(int[][] ways, double[] news, double[] errors)
    {
        double[] means = Array.ConvertAll(ways, way => way.Average(member => news[member]));
        int count = ways.Sum(way => way.Length);
        double within = ways.Zip(means, (way, mean) => way.Sum(member => Math.Pow(news[member] - mean, 2))).Sum();
        double variance = within / (count - ways.Length);
        if (variance < LeastVariance)
        {
            return null;
        }

        double[] weights = Array.ConvertAll(ways, way => 1 / ((variance / way.Length) + errors[way[0]]));
        double centre = means.Zip(weights, (mean, weight) => mean * weight).Sum() / weights.Sum();
        double excess = means.Zip(weights, (mean, weight) => weight * Math.Pow(mean - centre, 2)).Sum() - (ways.Length - 1);
        return new(
            passages[ways[0][0]].Step,
            excess / Math.Sqrt(2 * (ways.Length - 1)),
            count - ways.Max(way => way.Length),
            count * excess / weights.Sum()
        );
    }

    // The weight is the tries outside the commonest way, which limit what the cluster can show. The squares are those of the
    // ways' true shifts, summed over its members.
    private sealed record Effect(int Step, double Deviations, int Weight, double Squares);
}
