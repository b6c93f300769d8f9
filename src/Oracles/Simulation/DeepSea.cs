namespace Oracles.Simulation;

/// <summary>
/// Deep sea, as defined in bsuite (Osband et al., 2020). A diver sinks through N rows from the top left, one column to the
/// left or right at each step. Which action goes right is drawn for each cell, so random play reaches the last column with
/// probability 2^(1 − N). Going right costs 0.01/N, and earns 1 in the last column. The state is the column, and H is N + 1.
/// </summary>
public static class DeepSea
{
    // The hidden model holds 2N³ probabilities.
    internal const int MostSize = 200;

    private const double CostOfAllMoves = 0.01;

    /// <summary>Makes a sea.</summary>
    /// <param name="size">N, its rows and columns.</param>
    /// <param name="seed">Decides which action goes right in each cell, and nothing else.</param>
    /// <param name="emission">What the columns look like.</param>
    /// <param name="windy">
    /// Whether going right fails with probability 1/N, and the two bottom corners add standard normal noise to their rewards.
    /// </param>
    public static BlockMdp<T> Create<T>(int size, Seed seed, IEmission<T> emission, bool windy = false)
    {
        Guard.Between(size, 1, MostSize);
        RandomStream random = seed.Split("deep sea").CreateStream();
        int[][] right =
        [
            .. Enumerable.Range(0, size).Select(_ => Enumerable.Range(0, size).Select(_ => random.Next(2)).ToArray()),
        ];
        double[] Move(int row, int column, int action)
        {
            double[] next = new double[size];
            bool goesRight = action == right[row][column];
            double failure = windy ? 1.0 / size : 0;
            next[Math.Clamp(column + (goesRight ? 1 : -1), 0, size - 1)] = goesRight ? 1 - failure : 1;
            next[column] += goesRight ? failure : 0;
            return next;
        }

        double Reward(int step, int column, int action, int next, RandomStream noise)
        {
            double moving = action != right[step - 1][column] ? 0 : (column == size - 1 ? 1 : 0) - (CostOfAllMoves / size);
            return moving + (windy && step == size && (column == 0 || column == size - 1) ? noise.NextGaussian() : 0);
        }

        double[][][] Table(int row) =>
            [.. Enumerable.Range(0, size).Select(column => new[] { Move(row, column, 0), Move(row, column, 1) })];

        return new(new(size + 1, [1, .. new double[size - 1]], [.. Enumerable.Range(0, size).Select(Table)]), emission, Reward);
    }
}
