using MathNet.Numerics.Statistics;
using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>A round's cover, and all that may be wrong with it.</summary>
internal sealed class Assessment<T>
{
    // States are found early, and then their number stands. Slices of something continuous grow by a quarter whenever the
    // samples double, though each had enough before.
    private const int ManyClusters = 8;
    private const double Growth = 1.25;
    private const int WellSampled = 30;

    // A step that showed fewer clusters needs the samples of so many all the same: one cluster of 30 has yet to be tested.
    // Set on starved tuning runs of the `honesty` benchmark.
    private const int FewClusters = ManyClusters / 2;

    // Thin slices behave as states, and then the bound is small. A pendulum needs over a hundred for that, and an oracle that
    // only cuts slivers off the states of the `honesty` tuning runs makes fewer than these.
    private const int ManyThoughSound = 64;

    // Two states that an action leads different ways are parted after about so many tries of it in each.
    private const int TriesToPart = 8;

    private readonly int[] _visits;

    public Assessment(
        ClusterModel<T> model,
        Doubt doubt,
        Persistence? noticed,
        bool isProvisional,
        int? bound,
        IEnumerable<Assessment<T>> earlier,
        OracleContext context
    )
    {
        // The search for controlled states cannot be shared among threads, so it runs beside what does not need it.
        Lazy<Persistence?> persistence = Workers.Beside(context, () =>
            model.IsControlled ? null : Persistence.Of(model.Counts, context)
        );
        (Confused, IsWidelyConfused) = Confusion.Of(model, doubt, context);
        (Planned, Sampling, Persistence) = Plan(model, doubt, persistence, isProvisional, bound, context);
        AreControlled = model.IsControlled;
        Noticed = noticed ?? (Persistence is { IsSure: true } ? Persistence : null);
        HasComeApart = Persistence is not { IsSure: true } && Noticed?.CameApartIn(doubt.Reach) == true;
        int[] all = [.. Enumerable.Range(0, model.Horizon + 1)];
        Found = Array.ConvertAll(all, step => model[step].Occupied);
        _visits = Array.ConvertAll(all, step => model.Pool[step].Count);
        BlindSteps = [.. all.Skip(2).Where(step => Blindness.At(model, step))];
        bool arePlain = AreMostlyDistinct(model) && Found.Max() <= (bound ?? int.MaxValue);
        CallsForControlledStates = Persistence is { IsSure: true } && (!arePlain || MedianTries(model) >= TriesToPart);
        IsUnresolved =
            Persistence is { } some
            && (some.MayHideStates(model) || some.IsInPieces(doubt.Reach) || Blindness.Throughout(model, some));
        int[] distinct = Array.ConvertAll(all, step => Distinct(model[step], step, doubt, context));
        MostDistinct = distinct.Max();

        // A weak oracle cuts slivers off states. They show a bound to be too low only if they need policies of their own.
        OverfullSteps = [.. all.Where(step => distinct[step] > bound || Planned.Losses[step] > context.Epsilon / 2)];
        int many = Bound > context.Epsilon ? ManyClusters : ManyThoughSound;
        MultiplyingSteps = [.. all.Where(step => bound is null && model[step].Indistinct >= many && Multiplies(step, earlier))];
    }

    /// <summary>The episodes and resets of the run so far.</summary>
    public long Queries { get; init; }

    public PlannedCover<T> Planned { get; }

    /// <summary>Whether the clusters are controlled states already, as PPE's are.</summary>
    public bool AreControlled { get; }

    /// <summary>What the clusters carry from step to step that no action affects; null if nothing.</summary>
    public Persistence? Persistence { get; }

    /// <summary>The first distractors that PCE or PCR was sure of, in this round or before.</summary>
    public Persistence? Noticed { get; }

    /// <summary>Whether their controlled states have since come apart.</summary>
    public bool HasComeApart { get; }

    /// <summary>The distractors of the run. Controlled states no longer show what their cells carry.</summary>
    public Persistence? Distractors => AreControlled ? Noticed : Persistence;

    /// <summary>Whether more episodes would only find more clusters.</summary>
    public bool IsHopeless =>
        Distractors is null
            ? MultiplyingSteps.Length > 0 && IsWidelyConfused
            : MultiplyingSteps.Length > 0 || OverfullSteps.Length > 0;

    /// <summary>Whether to join the clusters. Many plain states look like distractors until their actions are tried.</summary>
    public bool CallsForControlledStates { get; }

    /// <summary>Whether the controlled states behind its distractors cannot be made out.</summary>
    public bool IsUnresolved { get; }

    /// <summary>What the lack of tries may cost.</summary>
    public Loss Sampling { get; }

    /// <summary>What clusters that are not one state may cost.</summary>
    public Loss Confused { get; }

    /// <summary>Whether the clusters of some step, taken together, fail to behave as states.</summary>
    public bool IsWidelyConfused { get; }

    /// <summary>The number of clusters at each step from 0.</summary>
    public int[] Found { get; }

    /// <summary>The most distinct clusters at one step.</summary>
    public int MostDistinct { get; }

    /// <summary>The steps whose observations vary, but whose clusters show no states.</summary>
    public int[] BlindSteps { get; }

    /// <summary>The steps that have more states than the bound allows.</summary>
    public int[] OverfullSteps { get; }

    /// <summary>The steps whose clusters go on multiplying, in a run with no bound on states.</summary>
    public int[] MultiplyingSteps { get; }

    /// <summary>The gap that the model vouches for, were the bound on states no limit.</summary>
    public double Bound => BlindSteps.Length > 0 ? 1 : Math.Min(1, Sampling.Size + Confused.Size);

    private static (PlannedCover<T> Planned, Loss Sampling, Persistence? Taken) Plan(
        ClusterModel<T> model,
        Doubt doubt,
        Lazy<Persistence?> persistence,
        bool isProvisional,
        int? bound,
        OracleContext context
    )
    {
        var unseen = new UnseenOutcomes(model.Counts);
        (PlannedCover<T>, Loss Sampling, Persistence?) With(Persistence? taken)
        {
            var planned = new PlannedCover<T>(model, unseen, taken, bound ?? int.MaxValue, context);
            return (planned, new GapBound<T>(model, doubt, unseen).Of(planned.Plan, isProvisional, context), taken);
        }

        // Most runs have no such distractors, so that plan is made while they are looked for.
        var without = new Lazy<(PlannedCover<T>, Loss Sampling, Persistence?)>(() => With(null));
        if (!persistence.IsValueCreated)
        {
            _ = without.Value;
        }

        // Weak signs among distinct clusters are put down to too few episodes, as long as the run warns of those.
        bool mayBeStarved = persistence.Value is { IsSure: false } && AreMostlyDistinct(model);
        return persistence.Value is null || (mayBeStarved && without.Value.Sampling.Size > context.Epsilon)
            ? without.Value
            : With(persistence.Value);
    }

    private static bool AreMostlyDistinct(ClusterModel<T> model) =>
        Enumerable.Range(0, model.Horizon + 1).Sum(step => model[step].DistinctLead) > 0;

    private static double MedianTries(ClusterModel<T> model) =>
        model.Counts.SelectMany(counts => counts.Tries).Select(tries => (double)tries).Median();

    // Now and then an outlier gets a cluster. What can hardly be reached needs no policy, so the bound has room for it.
    private int Distinct(Clustering<T> clustering, int step, Doubt doubt, OracleContext context) =>
        Enumerable
            .Range(0, clustering.Count)
            .Where(cluster => doubt.Reach[step][cluster] > context.Epsilon / 2 && clustering.IsDistinct(cluster))
            .DistinctBy(cluster => Persistence?.States[step][cluster] ?? cluster)
            .Count();

    private bool IsWellSampled(int step) => _visits[step] >= WellSampled * Math.Max(FewClusters, Found[step]);

    // The last round may have been too recent to show growth, and the one before it too small.
    private bool Multiplies(int step, IEnumerable<Assessment<T>> earlier)
    {
        // Controlled states are parted only as the evidence comes in, so for them growth alone says nothing.
        bool HasGrown(double samples) =>
            earlier.LastOrDefault(round => samples * round._visits[step] <= _visits[step]) is { } before
            && Found[step] > Growth * before.Found[step]
            && (IsWidelyConfused || (!AreControlled && before.IsWellSampled(step)));

        return HasGrown(samples: 2) || HasGrown(samples: Growth);
    }
}
