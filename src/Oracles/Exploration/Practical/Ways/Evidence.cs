using MathNet.Numerics;

namespace Oracles.Exploration;

/// <summary>
/// The explorer's one statistical test: whether two samples of categories come from different distributions. It gives the
/// logarithm of a likelihood ratio whose mean is at most about 1 if they do not, so a value of x has a p-value under e^−x. It
/// needs no large counts.
/// </summary>
internal static class Evidence
{
    /// <summary>
    /// A p-value of 0.05. It keeps apart what is apart already: less than a split needs, so that a cluster does not come and go.
    /// </summary>
    public const double Slight = 3;

    // Beside the exponential of more, what was not staked is lost in rounding.
    private const double Overwhelming = 30;

    /// <summary>The evidence in a table with two columns, given as its rows.</summary>
    public static double OfDifference(ReadOnlySpan<(double First, double Second)> categories)
    {
        (double first, double second) = Totals(categories);
        if (first == 0 || second == 0 || categories.Length < 2)
        {
            return 0;
        }

        // Each category either has the overall share of the first sample, or one of its own from Beta(share, 1 − share).
        double share = first / (first + second);
        double rest = second / (first + second);
        double logShare = Math.Log(share);
        double logRest = Math.Log(rest);
        double evidence = 0;
        double ofShare = SpecialFunctions.GammaLn(share);
        double ofRest = SpecialFunctions.GammaLn(rest);
        foreach ((double left, double right) in categories)
        {
            if (left + right > 1)
            {
                double own =
                    (left > 0 ? SpecialFunctions.GammaLn(share + left) - ofShare : 0)
                    + (right > 0 ? SpecialFunctions.GammaLn(rest + right) - ofRest : 0)
                    - SpecialFunctions.GammaLn(1 + left + right);
                evidence += Hedged(own - (left * logShare) - (right * logRest));
            }
        }

        return evidence;
    }

    /// <summary>The total variation distance between the two columns; 0 if either is empty.</summary>
    public static double Distance(ReadOnlySpan<(double First, double Second)> categories)
    {
        (double first, double second) = Totals(categories);
        if (first <= 0 || second <= 0)
        {
            return 0;
        }

        double distance = 0;
        foreach ((double left, double right) in categories)
        {
            distance += Math.Abs((left / first) - (right / second)) / 2;
        }

        return distance;
    }

    /// <summary>Two lists of counts by category, as one table.</summary>
    public static Span<(double First, double Second)> Table<TKey>(Dictionary<TKey, double> first, Dictionary<TKey, double> second)
        where TKey : notnull
    {
        var rows = new (double, double)[first.Count + second.Count];
        int size = 0;
        foreach ((TKey category, double count) in first)
        {
            rows[size++] = (count, second.GetValueOrDefault(category));
        }

        foreach ((TKey category, double count) in second)
        {
            if (!first.ContainsKey(category))
            {
                rows[size++] = (0, count);
            }
        }

        return rows.AsSpan(0, size);
    }

    /// <summary>The same for the outcomes of two pairs.</summary>
    public static Span<(double First, double Second)> Table(
        ReadOnlySpan<(int Next, int Count)> first,
        ReadOnlySpan<(int Next, int Count)> second
    )
    {
        static Dictionary<int, double> ByCluster((int Next, int Count)[] outcomes) =>
            outcomes.ToDictionary(outcome => outcome.Next, outcome => (double)outcome.Count);
        return Table(ByCluster([.. first]), ByCluster([.. second]));
    }

    /// <summary>The evidence when only a part of the stake is put on a difference, so that finding none costs little.</summary>
    public static double Hedged(double evidence, double stake = 0.5) =>
        evidence > Overwhelming ? evidence + Math.Log(stake) : Math.Log(1 - stake + (stake * Math.Exp(evidence)));

    private static (double First, double Second) Totals(ReadOnlySpan<(double First, double Second)> categories)
    {
        double first = 0;
        double second = 0;
        foreach ((double left, double right) in categories)
        {
            first += left;
            second += right;
        }

        return (first, second);
    }
}
