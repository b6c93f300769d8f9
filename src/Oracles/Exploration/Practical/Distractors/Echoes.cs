using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>What observations may show of the past, besides the state.</summary>
internal enum Past
{
    LastAction,
    LastState,
}

/// <summary>A past that the clusters show, and the first step at which clusters with one future differ in it.</summary>
internal sealed record Echo(Past Of, int Step);

/// <summary>
/// Finds observations that show the last action, or the state before as stacked frames do. A state is then one cluster for each
/// way into it. Their policies are all sound, yet none need reach the state as often as one policy could.
/// </summary>
/// <param name="counts">The transitions out of each step from 0.</param>
/// <param name="reach">Of each cluster, as <c>[step][cluster]</c>.</param>
/// <param name="tolerance">Futures that differ by less are one.</param>
internal sealed class Echoes(TransitionCounts[] counts, double[][] reach, double tolerance)
{
    // The share of any step's moves whose cluster may fail to tell their past, and the mean share that must come from clusters
    // which differ only in theirs. Nearly all of 100 tuning runs that showed a past pass both, and none of 400 that showed none.
    private const double MostUntold = 0.05;
    private const double LeastIdle = 0.05;

    private readonly Profile[]?[] _futures = new Profile[counts.Length][];
    private readonly Move[]?[] _moves = new Move[counts.Length + 1][];

    /// <summary>The echo that may cost a model's cover, if there is one.</summary>
    public static Echo? In<T>(ClusterModel<T> model, double[][] reach, int? bound, OracleContext context)
    {
        // Where nothing is left to chance, a policy that reaches a cluster always does so, and its state with it.
        bool IsCertain() => Array.TrueForAll(model.CellCounts(), outOf => outOf.MeanOutcomes() <= 1);

        // Clusters that are not distinct may hold the past alone, with all the states in each.
        bool IsHarmless() => model.AreMostlyDistinct && model.IsWithin(bound) && IsCertain();
        var echoes = new Echoes(model.Counts, reach, Profile.Tolerance(context));
        return echoes.Find() is { } echo && !IsHarmless() ? echo : null;
    }

    public Echo? Find() => counts.Length < 3 ? null : Find(Past.LastAction) ?? Find(Past.LastState);

    private Echo? Find(Past past)
    {
        int[] steps = [.. Enumerable.Range(2, counts.Length - 1)];
        if (Array.Exists(steps, step => Share(step, move => !LeaveOnePast(past, step, move.Pair, move.Main)) > MostUntold))
        {
            return null;
        }

        // The states of a tree tell their past too, but each has a future of its own.
        double[] idle = Array.ConvertAll(steps[..^1], step => IdleShare(past, step));
        return idle.Average() >= LeastIdle ? new(past, steps[Array.FindIndex(idle, share => share >= LeastIdle)]) : null;
    }

    // Of the moves out of a step: those that join the moves of a cluster with the same future and another past.
    private double IdleShare(Past past, int step)
    {
        var mainInto = Moves(step).DistinctBy(move => move.Next).ToDictionary(move => move.Next, move => move.Main);
        bool DifferOnlyInPast(int cluster, int other) =>
            mainInto.TryGetValue(cluster, out int own)
            && mainInto.TryGetValue(other, out int others)
            && !LeaveOnePast(past, step, own, others)
            && HaveOneFuture(step, cluster, other);
        int actions = counts[step].Actions;
        return Share(step + 1, move => DifferOnlyInPast(move.Pair / actions, move.Main / actions));
    }

    // Of two pairs that lead into a step.
    private bool LeaveOnePast(Past past, int step, int pair, int other)
    {
        int actions = counts[step - 1].Actions;
        return past == Past.LastAction
            ? pair % actions == other % actions
            : HaveOneFuture(step - 1, pair / actions, other / actions);
    }

    private bool HaveOneFuture(int step, int cluster, int other)
    {
        Profile Future(int of)
        {
            var future = new Profile();
            future.AddWaysOut(counts[step], of);
            return future;
        }

        Profile[] futures = _futures[step] ??= [.. Enumerable.Range(0, counts[step].Clusters).Select(Future)];
        return cluster == other || futures[cluster].Difference(futures[other], tolerance) < Evidence.Slight;
    }

    private double Share(int step, Func<Move, bool> holds) =>
        Moves(step).Where(holds).Sum(move => move.Weight) / Math.Max(double.Epsilon, Moves(step).Sum(move => move.Weight));

    // Those into a step. They weigh by reach and not by count, since episodes may favour one action.
    private Move[] Moves(int step)
    {
        TransitionTable into = counts[step - 1].Table;
        double Weight(int outcome) => reach[step - 1][into.PairOf[outcome] / into.Actions] * into.Chances[outcome];
        IEnumerable<Move> Into(IGrouping<int, int> outcomes)
        {
            int main = into.PairOf[outcomes.MaxBy(Weight)];
            return outcomes.Select(outcome => new Move(into.PairOf[outcome], outcomes.Key, Weight(outcome), main));
        }

        IEnumerable<int> all = Enumerable.Range(0, into.Clusters).SelectMany(cluster => Outcomes(into, cluster));
        return _moves[step] ??= [.. all.GroupBy(outcome => into.Next[outcome]).SelectMany(Into)];
    }

    // None if all lead to one cluster: an episode that has ended repeats its observation, whatever came before.
    private static IEnumerable<int> Outcomes(TransitionTable table, int cluster)
    {
        int first = table.Starts[cluster * table.Actions];
        ReadOnlySpan<int> next = table.Next.AsSpan(first..table.Starts[(cluster + 1) * table.Actions]);
        return next.IsEmpty || !next.ContainsAnyExcept(next[0]) ? [] : Enumerable.Range(first, next.Length);
    }

    // A pair that leads to a cluster, and the main pair of all that do.
    private sealed record Move(int Pair, int Next, double Weight, int Main);
}
