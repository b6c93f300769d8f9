using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Finds the steps whose clusters show no states: there is one, or there are many that say nothing of the ways in and out, as
/// when an oracle has sorted the observations by their distractors.
/// </summary>
internal static class Blindness
{
    // Fewer clusters have enough members each for a test to find the states within them.
    private const int ManyClusters = 8;

    // For each pair. With fewer, even certain outcomes would not stand out from chance.
    private const int LeastTries = 4;

    // In deviations.
    private const double Significant = 4;

    public static bool At<T>(ClusterModel<T> model, int step) =>
        model.ActionCount > 1 && (model[step].Occupied == 1 || AreIdle(model.Counted(step))) && HideAnything(model, step);

    /// <summary>Whether the clusters follow distractors and nothing else, so that no action has an effect at any step.</summary>
    public static bool Throughout<T>(ClusterModel<T> model, Persistence persistence) =>
        model.ActionCount > 1
        && persistence.States.Select((states, step) => states.Where((_, cluster) => model[step].Sizes[cluster] > 0)).All(IsOne)
        && HideAnything(model, model.Horizon);

    private static bool IsOne(IEnumerable<int> states) => states.Distinct().Count() <= 1;

    private static bool AreIdle<T>(CountedStep<T> step) =>
        step.Clustering.Occupied >= ManyClusters
        && step.Into.Tries.Sum() >= LeastTries * step.Into.Tries.Count(tries => tries > 0)
        && step.Into.Association().Deviations < Significant
        && (step.OutOf is null || step.OutOf.Association().Deviations < Significant);

    // Whether there are more observations than clusters.
    private static bool HideAnything<T>(ClusterModel<T> model, int step) =>
        model
            .Pool[step]
            .Observations.ToArray()
            .DistinctBy(each => new ObservationKey<T>(each))
            .Skip(model[step].Occupied)
            .Any();
}
