namespace Oracles.Exploration;

/// <summary>Some tries of one pair, counted by outcome, and how their chances are expected to differ from the others'.</summary>
internal sealed record ShiftedTries(int[] Outcomes, double[] Shift);

/// <summary>The regression of outcomes on the shifts that were expected of them. Those of different pairs add up.</summary>
/// <param name="Product">The sum of their products, about the pair's means.</param>
/// <param name="Variance">Its variance if the outcomes are dealt to the tries at random.</param>
/// <param name="Squares">The sum of the shifts' squares, about their mean.</param>
internal readonly record struct ShiftScore(double Product, double Variance, double Squares)
{
    /// <summary>The share of the expected shifts that is real.</summary>
    public double Slope => Product / Squares;

    /// <summary>
    /// As <see cref="Exploration.Evidence"/> gives it. This is Bernstein's exponent, since one rare outcome of one rare way would
    /// be many deviations.
    /// </summary>
    public double Evidence => Product > 0 ? Product * Product / (2 * (Variance + (Product / 3))) : 0;

    public static ShiftScore Sum(IEnumerable<ShiftScore> scores) =>
        scores.Aggregate(default(ShiftScore), (sum, each) =>
            new(sum.Product + each.Product, sum.Variance + each.Variance, sum.Squares + each.Squares)
        );

    /// <summary>That of all the groups of one pair.</summary>
    public static ShiftScore Of(List<ShiftedTries> groups)
    {
        int[] sizes = [.. groups.Select(group => group.Outcomes.Sum())];
        double tries = sizes.Sum();
        double[] chances = new double[groups[0].Shift.Length];
        double[] mean = new double[chances.Length];
        foreach ((int index, ShiftedTries group) in groups.Index())
        {
            for (int outcome = 0; outcome < chances.Length; outcome++)
            {
                chances[outcome] += group.Outcomes[outcome] / tries;
                mean[outcome] += sizes[index] * group.Shift[outcome] / tries;
            }
        }

        (double product, double variance, double squares) = (0, 0, 0);
        foreach ((int index, ShiftedTries group) in groups.Index())
        {
            double expected = 0;
            for (int outcome = 0; outcome < chances.Length; outcome++)
            {
                double shift = group.Shift[outcome] - mean[outcome];
                product += shift * group.Outcomes[outcome];
                squares += sizes[index] * shift * shift;
                variance += sizes[index] * chances[outcome] * shift * shift;
                expected += chances[outcome] * shift;
            }

            variance -= sizes[index] * expected * expected;
        }

        // Hoeffding's, for a sum over a random permutation.
        return new(product, Math.Max(0, variance) * tries / Math.Max(1, tries - 1), squares);
    }
}
