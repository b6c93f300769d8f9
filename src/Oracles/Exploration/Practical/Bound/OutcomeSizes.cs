namespace Oracles.Exploration;

/// <summary>How many lesser outcomes a pair has with chances near ½, ¼, ⅛ and so on, by all pairs together.</summary>
internal static class OutcomeSizes
{
    // Down to 1/128: smaller outcomes are taken for that size.
    private const int Sizes = 7;

    // The prior: so many outcomes of each size, seen in one pair. Where every pair looks deterministic it takes about seven
    // tries of each to bound the gap by 0.05. Set on the tuning runs of the `honesty` benchmark.
    private const double PriorOutcomes = 0.1;

    private const int Iterations = 20;

    /// <summary>The chance of each size.</summary>
    public static readonly double[] Chances = [.. Enumerable.Range(0, Sizes).Select(size => 0.5 / (1 << size))];

    /// <summary>
    /// The rate of each size, by expectation–maximisation: share each seen outcome among the sizes, and divide by the pairs that
    /// could have shown one.
    /// </summary>
    /// <param name="lesser">How many lesser outcomes came so often in so many tries.</param>
    /// <param name="tries">Of every pair.</param>
    public static double[] Rates(Dictionary<(int Count, int Tries), int> lesser, IEnumerable<int> tries)
    {
        double[] exposures = Exposures(tries);
        (double[] Likelihoods, int Times)[] seen =
        [
            .. lesser.Select(entry => (Likelihoods(entry.Key.Count, entry.Key.Tries), entry.Value)),
        ];
        double[] rates = [.. Enumerable.Repeat(1.0, Sizes)];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            double[] found = [.. Enumerable.Repeat(PriorOutcomes, Sizes)];
            foreach ((double[] likelihoods, int times) in seen)
            {
                double total = Greedy.Expectation(likelihoods, rates);
                for (int size = 0; size < Sizes; size++)
                {
                    found[size] += times * likelihoods[size] * rates[size] / total;
                }
            }

            for (int size = 0; size < Sizes; size++)
            {
                rates[size] = found[size] / exposures[size];
            }
        }

        return rates;
    }

    // For each size, the pairs that would have shown such an outcome, and the prior's one.
    private static double[] Exposures(IEnumerable<int> triesOfPairs)
    {
        double[] exposures = [.. Enumerable.Repeat(1.0, Sizes)];
        foreach ((int tries, int pairs) in triesOfPairs.Where(tries => tries > 0).CountBy(tries => tries))
        {
            for (int size = 0; size < Sizes; size++)
            {
                exposures[size] += pairs * (1 - Math.Pow(1 - Chances[size], tries - 1));
            }
        }

        return exposures;
    }

    // Of each size, as a share of the highest.
    private static double[] Likelihoods(int count, int tries)
    {
        double[] logs = Array.ConvertAll(Chances, chance =>
            (count * Math.Log(chance)) + ((tries - count) * Math.Log(1 - chance))
        );
        double highest = logs.Max();
        return Array.ConvertAll(logs, log => Math.Exp(log - highest));
    }
}
