using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// Tests whether the action decides how the <see cref="Remainder"/> goes on, as where it flips a bit that started at random. No
/// way in shows that, and nor does a mean. But the covariance of an observation with the next then differs by action.
/// </summary>
internal static class ActionEffect
{
    // As a sum of squared correlations, and in deviations. One bit that an action flips gives nearly 1. On the tuning runs of
    // `veiled` states that were left out gave over 1.9 and 140, and on those of `pieces` rare tokens gave up to 0.2 at 30.
    private const double LeastSize = 0.3;
    private const double Significant = 20;

    /// <summary>A step into which it does; null if there is none.</summary>
    /// <param name="passages">The transitions.</param>
    /// <param name="before">A row for each: its first observation, centred on its cluster and whitened.</param>
    /// <param name="after">Its second, likewise.</param>
    public static int? StepOf(Passage[] passages, FloatMatrix before, FloatMatrix after)
    {
        (before, after) = (Clipped(before), Clipped(after));
        ILookup<int, (double Excess, double Variance)> routes = Passage
            .Ways(passages, passage => (passage.From, passage.To))
            .ToLookup(actions => passages[actions[0][0]].Step, actions => Between(actions, before, after));
        foreach ((int step, int count) in passages.CountBy(passage => passage.Step))
        {
            double excess = routes[step].Sum(route => route.Excess);
            if (excess > LeastSize * count && excess > Significant * Math.Sqrt(routes[step].Sum(route => route.Variance)))
            {
                return step;
            }
        }

        return null;
    }

    // Whitening makes a rare value long, and a few of those would outweigh the rest.
    private static FloatMatrix Clipped(FloatMatrix rows) =>
        rows.ScaleRows(row => Math.Min(1, Math.Sqrt(rows.Columns / Vectors.Dot(rows[row], rows[row]))));

    // The sum of squares between the actions' mean outer products, less what chance gives; and its variance by chance.
    private static (double Excess, double Variance) Between(int[][] actions, FloatMatrix before, FloatMatrix after)
    {
        float[] total = new float[before.Columns * after.Columns];
        double between = 0;
        double squares = 0;
        foreach (int[] tries in actions)
        {
            float[] sum = before.Pick(tries).Transpose().Times(after.Pick(tries)).Values;
            Vectors.AddScaled(sum, 1, total);
            between += Vectors.Dot(sum, sum) / tries.Length;
            squares += tries.Sum(each => Vectors.Dot(before[each], before[each]) * Vectors.Dot(after[each], after[each]));
        }

        (int count, int freedom) = (actions.Sum(tries => tries.Length), actions.Length - 1);
        double common = Vectors.Dot(total, total) / count;
        double byChance = (squares - common) / (count - 1);
        return (between - common - (freedom * byChance), 2 * freedom * byChance * byChance / total.Length);
    }
}
