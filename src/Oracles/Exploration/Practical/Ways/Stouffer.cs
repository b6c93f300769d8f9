namespace Oracles.Exploration;

/// <summary>Pools many weak tests into one.</summary>
internal static class Stouffer
{
    // In deviations, for one test. A few may be far off only because the oracle cut their states unlike the others.
    private const double MostForEach = 4;

    /// <summary>The deviations of them all, where each weighs by the root of its tries; 0 if none has any.</summary>
    public static double Sum(IEnumerable<(double Deviations, int Tries)> tests)
    {
        (double sum, double variance) = (0, 0);
        foreach ((double deviations, int tries) in tests)
        {
            sum += Math.Sqrt(tries) * Math.Min(deviations, MostForEach);
            variance += tries;
        }

        return variance > 0 ? sum / Math.Sqrt(variance) : 0;
    }
}
