using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>How many clusters and visits each step from 0 had after a round.</summary>
internal sealed record Census(int[] Clusters, int[] Visits)
{
    // States are found early, and then their number stands. Slices of something continuous grow by a quarter whenever the
    // samples double, though each had enough before.
    private const double Growth = 1.25;
    private const int WellSampled = 30;

    // A step that showed fewer clusters needs the samples of so many all the same: one cluster of 30 has yet to be tested.
    // Set on starved tuning runs of the `honesty` benchmark.
    private const int FewClusters = 4;

    public static Census Of<T>(ClusterModel<T> model) =>
        new([.. Enumerable.Range(0, model.Horizon + 1).Select(step => model[step].Occupied)], model.Pool.Counts);

    /// <summary>The earlier rounds against which a step's clusters have multiplied with its visits.</summary>
    public IEnumerable<Census> Outgrown(int step, IEnumerable<Census> earlier)
    {
        // The last round may have been too recent to show growth, and the one before it too small.
        Census? LastSmallerBy(double factor) => earlier.LastOrDefault(round => factor * round.Visits[step] <= Visits[step]);
        Census?[] rounds = [LastSmallerBy(2), LastSmallerBy(Growth)];
        return rounds.OfType<Census>().Where(round => Clusters[step] > Growth * round.Clusters[step]);
    }

    /// <summary>Whether a step had visits enough to show its states.</summary>
    public bool IsWellSampled(int step) => Visits[step] >= WellSampled * Math.Max(FewClusters, Clusters[step]);
}
