using Oracles.Numerics;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>A round's cover, and all that may be wrong with it.</summary>
internal sealed class Assessment<T>
{
    // States are found early, and then their number stands. Slices of something continuous grow by a quarter whenever the
    // samples double, though each had enough before.
    private const int ManyClusters = 8;
    private const double Growth = 1.25;
    private const int WellSampled = 30;

    private readonly int[] _visits;

    public Assessment(
        ClusterModel<T> model,
        Doubt doubt,
        bool areControlled,
        bool isProvisional,
        int? bound,
        IEnumerable<Assessment<T>> earlier,
        OracleContext context
    )
    {
        // The search for controlled states cannot be shared among threads, so it runs beside what does not need it.
        Persistence? persistence = null;
        Task searching = Workers.Beside(context, () =>
            persistence = areControlled ? null : Persistence.Of(model.Counts, context)
        );
        (Confused, IsWidelyConfused) = Confusion.Of(model, doubt, context);
        var unseen = new UnseenOutcomes(model.Counts);
        searching.GetAwaiter().GetResult();
        (PlannedCover<T>, Loss, Persistence?) Plan(Persistence? taken)
        {
            var planned = new PlannedCover<T>(model, unseen, taken, bound ?? int.MaxValue, context);
            return (planned, new GapBound<T>(model, doubt, unseen).Of(planned.Plan, isProvisional, context), taken);
        }

        // Weak signs among distinct clusters are put down to too few episodes, as long as the run warns of those.
        bool mayBeStarved = persistence is { IsWeak: true } && AreMostlyDistinct(model);
        (Planned, Sampling, Persistence) = Plan(mayBeStarved ? null : persistence);
        if (mayBeStarved && Sampling.Size <= context.Epsilon)
        {
            (Planned, Sampling, Persistence) = Plan(persistence);
        }

        AreControlled = areControlled;
        int[] all = [.. Enumerable.Range(0, model.Horizon + 1)];
        (Found, _visits) = (
            Array.ConvertAll(all, step => model[step].Occupied),
            Array.ConvertAll(all, step => model.Pool[step].Count)
        );
        BlindSteps = [.. all.Skip(2).Where(step => model.ActionCount > 1 && Found[step] == 1 && Vary(model.Pool[step]))];

        // Now and then an outlier gets a cluster. What can hardly be reached needs no policy, so the bound has room for it.
        int Distinct(int step) =>
            Enumerable
                .Range(0, model[step].Count)
                .Where(cluster => doubt.Reach[step][cluster] > context.Epsilon / 2 && model[step].IsDistinct(cluster))
                .DistinctBy(cluster => Persistence?.States[step][cluster] ?? cluster)
                .Count();
        IsSliced = all.Any(step => Persistence?.Unions(step).Any(union => !union.All(model[step].IsDistinct)) == true);
        int[] distinct = Array.ConvertAll(all, Distinct);
        MostDistinct = distinct.Max();

        // A weak oracle cuts slivers off states. They show a bound to be too low only if they need policies of their own.
        OverfullSteps = [.. all.Where(step => distinct[step] > bound || Planned.Losses[step] > context.Epsilon / 2)];

        // Controlled states are parted only as the evidence comes in, so for them growth alone says nothing.
        bool Multiplies(int step) =>
            model[step].Indistinct >= ManyClusters
            && earlier.LastOrDefault(round => 2 * round._visits[step] <= _visits[step]) is { } before
            && Found[step] > Growth * before.Found[step]
            && (IsWidelyConfused || (!areControlled && before._visits[step] >= WellSampled * before.Found[step]));
        MultiplyingSteps = bound is null && Bound > context.Epsilon ? [.. all.Where(Multiplies)] : [];
    }

    /// <summary>The episodes and resets of the run so far.</summary>
    public long Queries { get; init; }

    public PlannedCover<T> Planned { get; }

    /// <summary>Whether the clusters are controlled states already, as PPE's are.</summary>
    public bool AreControlled { get; }

    /// <summary>What the clusters carry from step to step that no action affects; null if nothing.</summary>
    public Persistence? Persistence { get; }

    /// <summary>Whether some of that is in clusters that are not distinct: such slices can hide the states.</summary>
    public bool IsSliced { get; }

    /// <summary>What sampling error may cost.</summary>
    public Loss Sampling { get; }

    /// <summary>What clusters that are not one state may cost.</summary>
    public Loss Confused { get; }

    /// <summary>Whether the clusters of some step, taken together, fail to behave as states.</summary>
    public bool IsWidelyConfused { get; }

    /// <summary>The number of clusters at each step from 0.</summary>
    public int[] Found { get; }

    /// <summary>The most distinct clusters at one step.</summary>
    public int MostDistinct { get; }

    /// <summary>The steps whose observations vary, but are all in one cluster.</summary>
    public int[] BlindSteps { get; }

    /// <summary>The steps that have more states than the bound allows.</summary>
    public int[] OverfullSteps { get; }

    /// <summary>The steps whose clusters go on multiplying, in a run with no bound that cannot vouch for itself.</summary>
    public int[] MultiplyingSteps { get; }

    /// <summary>The gap that the model vouches for, were the bound on states no limit.</summary>
    public double Bound => BlindSteps.Length > 0 ? 1 : Math.Min(1, Sampling.Size + Confused.Size);

    private static bool AreMostlyDistinct(ClusterModel<T> model) =>
        Enumerable.Range(0, model.Horizon + 1).Sum(step => model[step].Count - (2 * model[step].Indistinct)) > 0;

    private static bool Vary(StepPool<T> pool) =>
        pool.Observations.ToArray().DistinctBy(each => new ObservationKey<T>(each)).Skip(1).Any();
}
