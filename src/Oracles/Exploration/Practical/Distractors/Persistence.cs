using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Clusters that differ only in a past which no action affects: within one controlled state, they predict one another from step
/// to step.
/// </summary>
/// <param name="States">The controlled state of each cluster, as <c>[step][cluster]</c> from step 0.</param>
/// <param name="Information">What a cluster says of the next beyond their states, in nats for each transition.</param>
/// <param name="Step">Where it says the most.</param>
/// <param name="IsWeak">Whether the clusters may instead be states that have had too few samples to be parted.</param>
internal sealed record Persistence(int[][] States, double Information, int Step, bool IsWeak)
{
    // One bit that flips with probability 0.3 gives 0.08. Misread observations gave under 0.01 in the `honesty` tuning runs.
    private const double LeastInformation = 0.02;

    // With less, the states may only have had too few samples to be parted. Starved tuning runs gave up to 100.
    private const double LeastInAll = 150;

    // Among many states each one that is not yet parted adds to that. Starved runs on 30 to 500 states gave 2 to 15 for each.
    private const double LeastForEach = 20;

    // For each cluster. With fewer, even certain transitions cannot part it: Taxi needs about 15.
    private const double LeastTransitions = 20;

    // A distractor at least doubles the clusters of each state, but a few of those may be joined or not yet met.
    private const double LeastForStates = 1.5;

    /// <summary>Whether <see cref="Steerability"/> shows that actions do affect it, so that its states are too coarse.</summary>
    public bool IsRefuted { get; private init; }

    /// <summary>Whether the signs are strong, and there are clusters enough for a distractor to have cut the states.</summary>
    public bool IsSure => !IsWeak && !IsRefuted && ClusterCount >= LeastForStates * StateCount;

    /// <summary>On average, rounded down.</summary>
    public int ClustersForEachState => ClusterCount / StateCount;

    // Step 0 is no state, and would keep one bit from doubling the count.
    private int StateCount => States.Skip(1).Sum(step => step.Max() + 1);

    private int ClusterCount => States.Skip(1).Sum(step => step.Length);

    /// <summary>What a model's clusters carry; null if nothing.</summary>
    public static Persistence? Of<T>(ClusterModel<T> model, OracleContext context)
    {
        int[][] states = ControlledStates.Of(model.Counts, context);
        int[] OfCells(int[] ofClusters, int step) => Array.ConvertAll(model[step].Names, cluster => ofClusters[cluster]);
        double ByResets(int step) => ExcessOfResets(model, step, states[step + 1]);
        return Tested(Of(model.Counts, states, ByResets), model, [.. states.Select(OfCells)], context);
    }

    /// <summary>What the cells carry, where a model's clusters are controlled states; null if nothing.</summary>
    public static Persistence? WithinClusters<T>(ClusterModel<T> model, OracleContext context)
    {
        int[][] states = model.Names;
        return Tested(Of(model.CellCounts(), states), model, states, context);
    }

    /// <summary>What some counts carry, given their controlled states and what else each step says of the next.</summary>
    public static Persistence? Of(TransitionCounts[] counts, int[][] states, Func<int, double>? more = null)
    {
        double[] excess =
        [
            .. counts.Select(
                (outOf, step) =>
                    Dependence(outOf, cluster => cluster, states[step + 1])
                    - Dependence(outOf, cluster => states[step][cluster], states[step + 1])
                    + (more?.Invoke(step) ?? 0)
            ),
        ];
        double transitions = counts.Skip(1).Sum(outOf => outOf.Tries.Sum(tries => (double)tries));
        double information = excess.Sum() / Math.Max(1, transitions);
        bool isWeak =
            excess.Sum() < LeastForEach * states.Sum(step => step.Length - step.Max() - 1)
            || transitions < LeastTransitions * counts.Sum(outOf => outOf.Clusters);
        return information > LeastInformation && excess.Sum() > LeastInAll
            ? new(states, information, Array.IndexOf(excess, excess.Max()), isWeak)
            : null;
    }

    /// <summary>The controlled states of a step that have several clusters.</summary>
    public IEnumerable<int[]> Unions(int step) => Numerics.Partition.Unions(States[step]);

    /// <summary>
    /// Whether the clusters can hide the controlled states. Slices can, and so can distinct cells that were merged by their ways,
    /// which follow the distractors.
    /// </summary>
    public bool MayHideStates<T>(ClusterModel<T> model) =>
        Enumerable
            .Range(0, States.Length)
            .Any(step =>
                Unions(step).Any(union => !union.All(model[step].IsDistinct))
                || model[step] is { HasUnions: true, AreMostlyDistinct: true }
            );

    private static Persistence? Tested<T>(Persistence? signs, ClusterModel<T> model, int[][] ofCells, OracleContext context) =>
        signs is { IsWeak: false } && Steerability.Refutes(model, ofCells, context) ? signs with { IsRefuted = true } : signs;

    // What the very observation says of the next cluster, beyond its own. Dozens of bits are too many for clusters to follow
    // from step to step, but they give each observation that was reset to a cluster of its outcomes.
    private static double ExcessOfResets<T>(ClusterModel<T> model, int step, int[] nextStates)
    {
        int[] origins = [.. model.Pool[step].ResetTo.Order()];
        var counts = new TransitionCounts(origins.Length, 1, model[step + 1].Count);
        foreach (int visit in model.Pool.AfterResets(step + 1))
        {
            counts.Add(Array.BinarySearch(origins, model.Pool[step + 1][visit].Origin), model[step + 1].Of[visit]);
        }

        return Dependence(counts, origin => origin, nextStates)
            - Dependence(counts, origin => model[step].Of[origins[origin]], nextStates);
    }

    // Of the next cluster on the next state and on some name of the cluster before.
    private static double Dependence(TransitionCounts counts, Func<int, int> name, int[] nextStates)
    {
        var rows = new Dictionary<(int Name, int NextState), int>();
        var table = new TransitionCounts(counts.Table.Next.Length, 1, counts.NextClusters);
        for (int pair = 0; pair < counts.Tries.Length; pair++)
        {
            foreach ((int next, int count) in counts[pair])
            {
                (int, int) key = (name(pair / counts.Actions), nextStates[next]);
                rows.TryAdd(key, rows.Count);
                table.Add(rows[key], next, count);
            }
        }

        // Every row has an outcome that is no further one.
        return table.Dependence() + (rows.Count / 2.0);
    }
}
