using System.Numerics.Tensors;
using Oracles.Numerics;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>A cell's members by their way in, and for each action by their way out. It compares those groups.</summary>
internal sealed class WayGroups
{
    /// <summary>In deviations. Ranks seldom show much where the values show less, and sorting takes most of the time.</summary>
    public const double WorthRanking = 3;

    // The members as [kind][way], for the kinds that have several ways.
    private readonly int[][][] _kinds;

    /// <summary>Takes the ways of each member. These must be in random order, which breaks ties.</summary>
    public WayGroups(Way[] ways, int actions)
    {
        int[] entered = [.. Enumerable.Range(0, ways.Length).Where(member => ways[member].In != Origins.None)];
        int[][] byAction = Partition.Members(Array.ConvertAll(ways, way => way.Action), actions);
        static int[][] By(int[] members, Func<int, long> way) => [.. members.GroupBy(way, (_, same) => same.ToArray())];
        _kinds =
        [
            .. byAction
                .Select(members => By(members, member => ways[member].Out))
                .Append(By(entered, member => ways[member].In))
                .Where(kind => kind.Length > 1),
        ];
        Freedom = _kinds.Sum(kind => kind.Length - 1);
    }

    /// <summary>The degrees of freedom.</summary>
    public int Freedom { get; }

    /// <summary>
    /// The centred column whose means differ most, and Kruskal and Wallis's χ² in it; 0 if they hardly do. Ranks make it hold
    /// for noise of any shape.
    /// </summary>
    public (int Column, double Statistic) Largest(FloatMatrix table)
    {
        float[] statistics = Between(table);
        int column = Vectors.IndexOfMax(statistics);
        if (Statistics.ChiSquareScore(statistics[column], Freedom) < WorthRanking)
        {
            return (column, 0);
        }

        var ranks = new FloatMatrix(table.Rows, 1);
        foreach ((int rank, int member) in Enumerable.Range(0, table.Rows).OrderBy(member => table[member, column]).Index())
        {
            ranks[member, 0] = rank;
        }

        return (column, Between(ranks.Centre())[0]);
    }

    // For each column, the sum of squares between the ways of each kind, over the variance.
    private float[] Between(FloatMatrix table)
    {
        float[] between = new float[table.Columns];
        float[] ofKind = new float[table.Columns];
        float[] ofWay = new float[table.Columns];
        void AddSquares(float[] sum, float weight)
        {
            for (int column = 0; column < sum.Length; column++)
            {
                between[column] += weight * sum[column] * sum[column];
            }

            Array.Clear(sum);
        }

        foreach (int[][] kind in _kinds)
        {
            foreach (int[] way in kind)
            {
                foreach (int member in way)
                {
                    Vectors.AddScaled(table[member], 1, ofWay);
                }

                Vectors.AddScaled(ofWay, 1, ofKind);
                AddSquares(ofWay, 1f / way.Length);
            }

            AddSquares(ofKind, -1f / kind.Sum(way => way.Length));
        }

        float[] variances = table.MeanSquares();
        Vectors.Shift(variances, float.Epsilon);
        TensorPrimitives.Divide<float>(between, variances, between);
        return between;
    }
}
