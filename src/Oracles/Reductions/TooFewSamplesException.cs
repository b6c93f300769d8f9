using static System.FormattableString;

namespace Oracles.Reductions;

/// <summary>A reduction has too few samples to give its explorer one for each episode and still hold some out.</summary>
/// <param name="samples">The samples that it was given.</param>
/// <param name="needed">A lower bound on how many it needs.</param>
public sealed class TooFewSamplesException(int samples, double needed)
    : ArgumentException(Invariant($"The reduction was given {samples} samples, but needs at least {needed:G15}."))
{
    /// <summary>A lower bound on how many samples the reduction needs.</summary>
    public double Needed => needed;
}
