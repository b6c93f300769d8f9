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

    private readonly Doubt _doubt;
    private readonly int[] _visits;

    public Assessment(ClusterModel<T> model, Doubt doubt, int? bound, IEnumerable<Assessment<T>> earlier, OracleContext context)
    {
        var gap = new GapBound<T>(model, doubt, context);
        (_doubt, Sampling) = (doubt, gap.Sampling);
        (Confused, IsWidelyConfused) = Confusion.Of(model, doubt, context);
        IEnumerable<int> later = Enumerable.Range(2, model.Horizon - 1);
        BlindSteps = [.. later.Where(step => model.ActionCount > 1 && model[step].Occupied == 1 && Vary(model.Pool[step]))];
        Found = [.. Enumerable.Range(0, model.Horizon + 1).Select(step => model[step].Occupied)];

        _visits = [.. Enumerable.Range(0, model.Horizon + 1).Select(step => model.Pool[step].Count)];
        bool Multiplies(int step) =>
            earlier.LastOrDefault(round => 2 * round._visits[step] <= _visits[step]) is { } before
            && Found[step] > Growth * before.Found[step]
            && (IsWidelyConfused || before._visits[step] >= WellSampled * before.Found[step])
            && Enumerable.Range(0, model[step].Count).Count(cluster => !model[step].IsDistinct(cluster)) >= ManyClusters;
        MultiplyingSteps = bound is null && Bound > context.Epsilon ? [.. later.Where(Multiplies)] : [];
        int[] Occupied(int step) => [.. Enumerable.Range(0, model[step].Count).Where(cluster => model[step].Sizes[cluster] > 0)];
        (int[] Kept, double Loss)[] filtered =
        [
            .. Enumerable
                .Range(0, model.Horizon + 1)
                .Select(step =>
                    SizeFilter.Apply(
                        Occupied(step),
                        step,
                        step < 2 ? int.MaxValue : bound ?? int.MaxValue,
                        gap.Plan,
                        doubt.Tables
                    )
                ),
        ];
        (Targets, Dropped) = (Array.ConvertAll(filtered, step => step.Kept), filtered.Max(step => step.Loss));

        // A weak oracle cuts slivers off states. They show a bound to be too low only if they need policies of their own.
        OverfullSteps =
        [
            .. Enumerable
                .Range(1, model.Horizon)
                .Where(step => Occupied(step).Count(model[step].IsDistinct) > bound || filtered[step].Loss > context.Epsilon / 2),
        ];
        (ICellDecoder<T>[] decoders, IPolicy<T>[] uniform) = (model.Decoders, [Policy.Uniform<T>(model.ActionCount)]);
        Cover = new(
            later
                .Select(step =>
                    Targets[step].Length == 0
                        ? uniform
                        : Array.ConvertAll<int, IPolicy<T>>(Targets[step], cluster => new ClusterPolicy<T>(
                            model.ActionCount,
                            decoders,
                            gap.Plan.Actions(step, cluster)
                        ))
                )
                .Prepend(uniform)
        );
    }

    public PolicyCover<T> Cover { get; }

    /// <summary>What sampling error may cost.</summary>
    public Loss Sampling { get; }

    /// <summary>What clusters that are not one state may cost.</summary>
    public Loss Confused { get; }

    /// <summary>Whether the clusters of some step, taken together, fail to behave as states.</summary>
    public bool IsWidelyConfused { get; }

    /// <summary>The steps whose clusters go on multiplying, in a run that has no bound on them and cannot vouch for itself.</summary>
    public int[] MultiplyingSteps { get; }

    /// <summary>What the bound on states costs a cluster that it left without a policy.</summary>
    public double Dropped { get; }

    /// <summary>The steps that have more states than the bound allows.</summary>
    public int[] OverfullSteps { get; }

    /// <summary>The steps whose observations vary, but are all in one cluster.</summary>
    public int[] BlindSteps { get; }

    /// <summary>The number of clusters at each step from 0.</summary>
    public int[] Found { get; }

    /// <summary>The gap that the model vouches for, were the bound on states no limit.</summary>
    public double Bound => BlindSteps.Length > 0 ? 1 : Math.Min(1, Sampling.Size + Confused.Size);

    private int[][] Targets { get; }

    public LearnedStep Describe(int step, long queries)
    {
        if (step == 1 || Targets[step].Length == 0)
        {
            return new(
                step,
                queries,
                [new(1, step == 1 ? [] : new double[step == 2 ? 1 : Math.Max(1, Targets[step - 1].Length)])]
            );
        }

        // The best chance of each move. Step 1 has one policy, and so counts as one cluster.
        TransitionTable table = _doubt.Tables[step - 1];
        double[][] moves = [.. Enumerable.Range(0, table.NextClusters).Select(_ => new double[table.Clusters])];
        for (int pair = 0; pair < table.Pairs; pair++)
        {
            for (int outcome = table.Starts[pair]; outcome < table.Starts[pair + 1]; outcome++)
            {
                ref double best = ref moves[table.Next[outcome]][pair / table.Actions];
                best = Math.Max(best, table.Chances[outcome]);
            }
        }

        return new(
            step,
            queries,
            Array.ConvertAll(Targets[step], cluster => new LearnedCluster(
                _doubt.Reach[step][cluster],
                step == 2
                    ? [_doubt.Reach[step][cluster]]
                    : [.. Targets[step - 1].DefaultIfEmpty().Select(origin => moves[cluster][origin])]
            ))
        );
    }

    private static bool Vary(List<Visit<T>> visits) =>
        visits.Exists(visit => new ObservationKey<T>(visit.Observation) != new ObservationKey<T>(visits[0].Observation));
}
