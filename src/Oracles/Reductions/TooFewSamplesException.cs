using static System.FormattableString;

namespace Oracles.Reductions;

/// <summary>A reduction has too few samples to give its explorer one for each episode and still hold some out.</summary>
/// <param name="samples">The samples that it was given.</param>
/// <param name="needed">The fewest with which it can start.</param>
public sealed class TooFewSamplesException(int samples, double needed)
    : ArgumentException(
        Invariant($"The reduction was given {samples} samples, but needs at least {needed:G15} to start. ")
            + "An accurate result may take far more: read its Warnings()."
    )
{
    /// <summary>The fewest samples with which it can start. <see cref="FitWarnings"/> say if they were enough.</summary>
    public double Needed => needed;
}
