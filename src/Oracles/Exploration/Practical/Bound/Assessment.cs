using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>A round's cover, and all that may be wrong with it.</summary>
internal sealed class Assessment<T>
{
    // Fewer clusters that are not distinct are never taken for slices of something continuous.
    private const int ManyClusters = 8;

    // Thin slices behave as states, and then the bound is small. A pendulum needs over a hundred for that, and an oracle that
    // only cuts slivers off the states of the `honesty` tuning runs makes fewer than these.
    private const int ManyThoughSound = 64;

    public Assessment(
        ClusterModel<T> model,
        Doubt doubt,
        Persistence? noticed,
        Lookalikes? lookalikes,
        bool isProvisional,
        int? bound,
        IEnumerable<Census> earlier,
        OracleContext context
    )
    {
        // The search for controlled states cannot be shared among threads, so it runs beside what does not need it.
        Lazy<Persistence?> persistence = Workers.Beside(context, () =>
            model.IsControlled ? null : Persistence.Of(model, context)
        );
        (Confused, IsWidelyConfused) = Confusion.Of(model, doubt, context);
        (Planned, Sampling, Persistence? shown) = Plan(model, doubt, persistence, lookalikes, isProvisional, bound, context);
        AreControlled = model.IsControlled;
        ControlledStates = shown?.States;
        Lookalikes = lookalikes;
        Distractors = persistence.Value is { IsRefuted: true }
            ? DistractorVerdict.None
            : DistractorVerdict.Of(model, shown, noticed, bound, context);
        Census = Census.Of(model);
        int[] all = [.. Enumerable.Range(0, model.Horizon + 1)];
        BlindSteps = Blindness.Steps(model);
        IsInert = bound != 1 && Blindness.IsInert(model);

        // A weak oracle cuts slivers off states. They show a bound to be too low only if they need policies of their own.
        int[] distinct = Array.ConvertAll(all, step => Distinct(model[step], doubt.Reach[step], shown?.States[step], context));
        MostDistinct = distinct.Max();
        OverfullSteps = [.. all.Where(step => distinct[step] > bound || Planned.Losses[step] > context.Epsilon / 2)];
        MultiplyingSteps = bound is null ? [.. all.Where(step => Multiplies(model[step], step, earlier, context))] : [];
    }

    /// <summary>The episodes and resets of the run so far.</summary>
    public long Queries { get; init; }

    public PlannedCover<T> Planned { get; }

    /// <summary>Whether the clusters are controlled states already, as PPE's are.</summary>
    public bool AreControlled { get; }

    /// <summary>That of each cluster, as <c>[step][cluster]</c>, where they have policies besides the clusters'.</summary>
    public int[][]? ControlledStates { get; }

    /// <summary>Those that have policies besides the clusters'.</summary>
    public Lookalikes? Lookalikes { get; }

    public DistractorVerdict Distractors { get; }

    public Census Census { get; }

    /// <summary>Whether more episodes would only find more clusters.</summary>
    public bool IsHopeless =>
        Distractors.Current is null
            ? MultiplyingSteps.Length > 0 && IsWidelyConfused
            : MultiplyingSteps.Length > 0 || OverfullSteps.Length > 0;

    /// <summary>What the lack of tries may cost.</summary>
    public Loss Sampling { get; }

    /// <summary>What clusters that are not one state may cost.</summary>
    public Loss Confused { get; }

    /// <summary>Whether the clusters of some step, taken together, fail to behave as states.</summary>
    public bool IsWidelyConfused { get; }

    /// <summary>The most distinct clusters at one step.</summary>
    public int MostDistinct { get; }

    /// <summary>The steps whose observations vary, but whose clusters show no states.</summary>
    public int[] BlindSteps { get; }

    /// <summary>Whether no action had any effect, though the bound on states expects some. More episodes need not help.</summary>
    public bool IsInert { get; }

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
        Lookalikes? lookalikes,
        bool isProvisional,
        int? bound,
        OracleContext context
    )
    {
        var unseen = new UnseenOutcomes(model.Counts);
        (PlannedCover<T>, Loss Sampling, Persistence?) With(Persistence? taken)
        {
            var planned = new PlannedCover<T>(model, unseen, taken, lookalikes, bound ?? int.MaxValue, context);
            return (planned, new GapBound<T>(model, doubt, unseen).Of(planned.Plan, isProvisional, context), taken);
        }

        // Most runs have no such distractors, so that plan is made while they are looked for.
        var without = new Lazy<(PlannedCover<T>, Loss Sampling, Persistence?)>(() => With(null));
        if (!persistence.IsValueCreated)
        {
            _ = without.Value;
        }

        // Weak signs among distinct clusters are put down to too few episodes, as long as the run warns of those.
        bool mayBeStarved = persistence.Value is { IsSure: false } && model.AreMostlyDistinct;
        return persistence.Value is null or { IsRefuted: true } || (mayBeStarved && without.Value.Sampling.Size > context.Epsilon)
            ? without.Value
            : With(persistence.Value);
    }

    // Now and then an outlier gets a cluster. What can hardly be reached needs no policy, so the bound has room for it.
    private static int Distinct(Clustering<T> clustering, double[] reach, int[]? controlledStates, OracleContext context) =>
        Enumerable
            .Range(0, clustering.Count)
            .Where(cluster => reach[cluster] > context.Epsilon / 2 && clustering.IsDistinct(cluster))
            .DistinctBy(cluster => controlledStates?[cluster] ?? cluster)
            .Count();

    private bool Multiplies(Clustering<T> clustering, int step, IEnumerable<Census> earlier, OracleContext context)
    {
        // Controlled states are parted only as the evidence comes in, so for them growth alone says nothing.
        bool Counts(Census before) => IsWidelyConfused || (!AreControlled && before.IsWellSampled(step));
        int many = Bound > context.Epsilon ? ManyClusters : ManyThoughSound;
        return clustering.Indistinct >= many && Census.Outgrown(step, earlier).Any(Counts);
    }
}
