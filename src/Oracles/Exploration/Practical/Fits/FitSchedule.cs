using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>Remembers a step's last fit, and says when the next is due.</summary>
internal sealed class FitSchedule<T>(ClusterModel<T> model, int step)
{
    // Without news, a fit waits until the samples are so many times the last one's.
    private const int Growth = 4;

    // A cluster that was fitted on fewer may be two states, whatever it recognises. It is outgrown at so many times its size.
    private const int SmallCluster = 12;
    private const int SmallGrowth = 3;

    // A large fit waits for a new visit for every few samples beyond these. Set on Taxi and on random models of 500 states,
    // where most batches find a new state.
    private const int FreeSamples = 2048;
    private const int SamplesPerVisit = 6;

    // Beyond the frontier a step waits once a fit of so many samples has found nothing. Plain states show by then, and such fits
    // cost the lock a tenth of what later ones would.
    private const int EnoughToWait = 64;

    // As a share of its step's mean cluster. A weak oracle cuts ever more smaller ones off the states' edges, and each further
    // review would cut more. Checked on uncapped runs of ridge regression, with no other value tried.
    private const double Sizeable = 0.25;

    // The clusters' sizes at the last fit, and at the last one that was taken.
    private int[] _sizes = [];
    private int[] _takenSizes = [];
    private LastFit _last;
    private int[] _reviewed = [];

    /// <summary>Whether some cluster was fitted on too few samples to show that it is one state, and has since grown.</summary>
    public bool AreClustersOutgrown => HasOutgrown(_takenSizes);

    /// <summary>Whether its clusters or their ways are finer than at the last review, so that another may part more.</summary>
    public bool IsStale => model[step].Indistinct > 0 && FoundNearby.Zip(_reviewed).Any(each => each.First > each.Second);

    private StepPool<T> Visits => model.Pool[step];

    // At the step before, this one and the next.
    private int[] FoundNearby => [.. Enumerable.Range(step - 1, step < model.Horizon ? 3 : 2).Select(FoundByWays)];

    private bool MustWait =>
        SamplesPerVisit * (Visits.Count - _last.Visits) < _last.Shown - FreeSamples
        || (_last.Samples >= EnoughToWait && News.IsBeyondFrontier(model, step));

    // A doubling will do if visits are then spared: from there the samples hardly grow, and a wrong fit would stay.
    private bool HasGrown =>
        Visits.Samples.Length > Growth * _last.Samples
        || (2 * _last.Samples < FitSample.Least && Visits.Samples.Length >= FitSample.Least);

    /// <summary>Null if no fit is due; else the clusters with <see cref="News"/>, which may be none.</summary>
    public HashSet<int>? Due(bool hasCells, bool reachesHorizon)
    {
        if (MustWait)
        {
            return null;
        }

        // A small cluster cannot wait even if all states have been found: without those fits the lock of 500 steps is lost.
        HashSet<int> changed = model[step].RecognisesAll ? [] : News.Of(model, step, _last, hasCells, reachesHorizon);
        return changed.Count > 0 || HasGrown || HasOutgrown(_sizes) ? changed : null;
    }

    /// <summary>Notes a fit in which the oracle is shown so many samples at once.</summary>
    public void NoteFit(int shown)
    {
        int successors = step < model.Horizon ? model.Pool[step + 1].Count : 0;
        _last = new(Visits.Count, successors, Visits.Samples.Length, shown);
    }

    /// <summary>Notes that a review begins.</summary>
    public void NoteReview() => _reviewed = FoundNearby;

    /// <summary>Notes the step's clusters, after new ones were taken or refused.</summary>
    public void NoteClusters(bool areNew)
    {
        _sizes = [.. model[step].Sizes];
        if (areNew)
        {
            _takenSizes = _sizes;
        }
    }

    // The sizeable clusters that are not distinct.
    private int FoundByWays(int at)
    {
        double least = Sizeable * model.Pool[at].Count / Math.Max(1, model[at].Occupied);
        return model[at].Sizes.Where((size, cluster) => size >= least && !model[at].IsDistinct(cluster)).Count();
    }

    private bool HasOutgrown(int[] sizes)
    {
        Clustering<T> clusters = model[step];
        bool IsOutgrown(int cluster) =>
            sizes[cluster] is > 0 and < SmallCluster
            && clusters.IsDistinct(cluster)
            && clusters.Sizes[cluster] >= SmallGrowth * sizes[cluster];
        return Enumerable.Range(0, sizes.Length).Any(IsOutgrown);
    }
}
