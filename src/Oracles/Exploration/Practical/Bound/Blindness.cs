using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// Finds the steps whose clusters show no states: there is one, or they say nothing of the ways in and out, as when an
/// oracle has sorted the observations by their distractors. Or it has cut a few pieces off, and left the rest in one.
/// </summary>
internal static class Blindness
{
    /// <summary>In nats: what the actions say of all of a step's visits if they surely have an effect. Not tuned.</summary>
    public const double BeyondChance = 30;

    // At one step. Fewer may be states that are all entered alike, and that a test would have split if they were not.
    private const int ManyClusters = 8;

    // For each pair. With fewer, even certain outcomes would not stand out from chance.
    private const int LeastTries = 4;

    // In deviations.
    private const double Significant = 4;

    // What the last action says of a member, in nats: a seventh of a fair choice. Not tuned.
    private const double LeastInformation = 0.1;

    public static int[] Steps<T>(ClusterModel<T> model)
    {
        int[] steps = AfterChoices(model);
        bool areAllIdle = Array.TrueForAll(steps, step => AreIdle(model.Counted(step)));
        bool ShowsNone(int step) =>
            areAllIdle
            || model[step].Occupied == 1
            || (model[step].Occupied >= ManyClusters && AreIdle(model.Counted(step)))
            || HoldsStatesOfStepBefore(model, step);
        return Array.FindAll(steps, step => ShowsNone(step) && HideAnything(model, step));
    }

    /// <summary>
    /// Whether all actions led to one cluster at each step, as if the observations were stuck. One visit may differ, since an
    /// environment that is never reset has a sound first episode.
    /// </summary>
    public static bool IsInert<T>(ClusterModel<T> model) =>
        AfterChoices(model) is [_, ..] steps
        && Array.TrueForAll(steps, step => model.Pool[step].Count - model[step].Sizes.Max() <= 1);

    /// <summary>Whether the clusters follow distractors and nothing else, so that no action has an effect at any step.</summary>
    public static bool Throughout<T>(ClusterModel<T> model, Persistence persistence) =>
        HasNoStates(model, persistence) && HideAnything(model, model.Horizon);

    /// <summary>The same, even if each observation is a cluster.</summary>
    public static bool HasNoStates<T>(ClusterModel<T> model, Persistence persistence) =>
        model.ActionCount > 1
        && persistence.States.Select((states, step) => states.Where((_, cluster) => model[step].Sizes[cluster] > 0)).All(IsOne);

    private static int[] AfterChoices<T>(ClusterModel<T> model) =>
        [.. Enumerable.Range(2, model.ActionCount > 1 ? model.Horizon - 1 : 0)];

    private static bool IsOne(IEnumerable<int> states) => states.Distinct().Count() <= 1;

    private static bool AreIdle<T>(CountedStep<T> step) =>
        step.Into.Tries.Sum() >= LeastTries * step.Into.Tries.Count(tries => tries > 0)
        && step.Into.Association().Deviations < Significant
        && (step.OutOf is null || step.OutOf.Association().Deviations < Significant);

    // Whether the decoder of the step before sorts the largest cluster by the last action, as no distractor can.
    // That costs predictions, so it is asked only where the clusters have become fewer.
    private static bool HoldsStatesOfStepBefore<T>(ClusterModel<T> model, int step)
    {
        Clustering<T> before = model[step - 1];
        Clustering<T> own = model[step];
        StepPool<T> pool = model.Pool[step];
        int largest = Array.IndexOf(own.Sizes, own.Sizes.Max());
        if (model.Pool.Dimension < 0 || before.Occupied <= own.Occupied || own.IsDistinct(largest))
        {
            return false;
        }

        IEnumerable<int> entered = pool.Samples.ToArray().Where(visit => own.Of[visit] == largest && pool[visit].Origin >= 0);
        int[] members = [.. entered.Take(FitSample.MostTested(model, 1))];
        int[] cells = new int[members.Length];
        before.Decode(Array.ConvertAll(members, pool.ObservationOf), cells, recognised: []);
        TransitionCounts byPair = new(before.Count, model.ActionCount, before.Count);
        foreach ((int visit, int cell) in members.Zip(cells))
        {
            byPair.Add(model.PairInto(step, visit), before.Names[cell]);
        }

        return byPair.DependenceOnActions() > Math.Max(BeyondChance, LeastInformation * members.Length);
    }

    // Whether there are more observations than clusters.
    private static bool HideAnything<T>(ClusterModel<T> model, int step) =>
        model
            .Pool[step]
            .Observations.ToArray()
            .DistinctBy(each => new ObservationKey<T>(each))
            .Skip(model[step].Occupied)
            .Any();
}
