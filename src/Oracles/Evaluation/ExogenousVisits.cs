using System.Numerics.Tensors;
using Oracles.Simulation;

namespace Oracles.Evaluation;

/// <summary>
/// Visiting probabilities beside an exogenous process. A policy that reads it twice ties its actions together, so steps cannot
/// be sampled apart. Given the process's whole history they can: each history has its own forward recursion, and all policies
/// share its observations.
/// </summary>
internal static class ExogenousVisits
{
    // Histories that advance together; more would push large images out of the cache.
    private const int Block = 32;

    /// <summary>For each policy, the distribution of the controlled state at its step.</summary>
    public static double[][] AtSteps<T>(
        (IPolicy<T> Policy, int Step)[] members,
        BlockMdp<T> mdp,
        int samples,
        OracleContext context
    )
    {
        double[][] means = [.. members.Select(_ => new double[mdp.Model.StateCount])];
        foreach (Histories<T> histories in Blocks(mdp, samples, context.Seed))
        {
            double[]?[][] visits = [.. members.Select(_ => Initial(mdp.Model, histories.Count))];
            for (int step = 1; members.Any(member => member.Step > step); step++)
            {
                context.CancellationToken.ThrowIfCancellationRequested();
                int[] playing = [.. Enumerable.Range(0, members.Length).Where(member => members[member].Step > step)];
                double[]?[][] next = [.. playing.Select(_ => new double[]?[mdp.Model.StateCount])];
                for (int state = 0; state < mdp.Model.StateCount; state++)
                {
                    foreach ((int place, int member) in playing.Index())
                    {
                        if (visits[member][state] is { } present)
                        {
                            Spread(
                                mdp.Model,
                                step,
                                state,
                                present,
                                histories.Actions(members[member].Policy, state),
                                next[place]
                            );
                        }
                    }
                }

                foreach ((int place, int member) in playing.Index())
                {
                    visits[member] = next[place];
                }

                histories.Advance();
            }

            foreach ((double[] mean, double[]?[] last) in means.Zip(visits))
            {
                TensorPrimitives.Add(mean, Array.ConvertAll(last, each => (each?.Sum() ?? 0) / samples), mean);
            }
        }

        return means;
    }

    /// <summary>
    /// The chance of each action given the controlled state, in the policy's own episodes, as
    /// <c>[step − 1][state * |A| + action]</c>. In a state that it never visits, all histories weigh the same.
    /// </summary>
    public static double[][] Actions<T>(IPolicy<T> policy, BlockMdp<T> mdp, int samples, Seed seed)
    {
        int states = mdp.Model.StateCount;
        int actions = mdp.ActionCount;
        double[][] Table() => [.. Enumerable.Range(0, mdp.Horizon).Select(_ => new double[states * actions])];
        double[][] played = Table();
        double[][] asked = Table();
        foreach (Histories<T> histories in Blocks(mdp, samples, seed))
        {
            double[]?[] visits = Initial(mdp.Model, histories.Count);
            for (int step = 1; step <= mdp.Horizon; step++)
            {
                double[]?[] next = new double[]?[states];
                for (int state = 0; state < states; state++)
                {
                    double[] chances = histories.Actions(policy, state);
                    for (int index = 0; index < chances.Length; index++)
                    {
                        int pair = (state * actions) + (index % actions);
                        played[step - 1][pair] += chances[index] * (visits[state]?[index / actions] ?? 0);
                        asked[step - 1][pair] += chances[index];
                    }

                    if (step < mdp.Horizon && visits[state] is { } present)
                    {
                        Spread(mdp.Model, step, state, present, chances, next);
                    }
                }

                visits = next;
                histories.Advance();
            }
        }

        static IEnumerable<double> Shares(double[] played, double[] asked) =>
            played.Sum() is > 0 and double total ? played.Select(mass => mass / total) : Shares(asked, asked);

        return
        [
            .. played.Zip(asked, (own, all) =>
                own.Chunk(actions).Zip(all.Chunk(actions), Shares).SelectMany(row => row).ToArray()
            ),
        ];
    }

    private static IEnumerable<Histories<T>> Blocks<T>(BlockMdp<T> mdp, int samples, Seed seed) =>
        Enumerable
            .Range(0, samples)
            .Chunk(Block)
            .Select(block => new Histories<T>(mdp, block.Length, seed.Split("block", block[0])));

    // The chance of each state under each history; null for a state that has none.
    private static double[]?[] Initial(HiddenModel model, int histories) =>
        Array.ConvertAll(model.Initial.ToArray(), chance => chance > 0 ? Enumerable.Repeat(chance, histories).ToArray() : null);

    // Adds what leaves one state to the next step's visits, history by history.
    private static void Spread(HiddenModel model, int step, int state, double[] visits, double[] chances, double[]?[] next)
    {
        Span<double> masses = stackalloc double[visits.Length];
        for (int action = 0; action < model.ActionCount; action++)
        {
            for (int history = 0; history < masses.Length; history++)
            {
                masses[history] = visits[history] * chances[(history * model.ActionCount) + action];
            }

            ReadOnlySpan<double> row = TensorPrimitives.Sum<double>(masses) > 0 ? model.Transition(step, state, action) : [];
            for (int target = 0; target < row.Length; target++)
            {
                if (row[target] > 0)
                {
                    double[] sum = next[target] ??= new double[masses.Length];
                    TensorPrimitives.MultiplyAdd(masses, row[target], sum, sum);
                }
            }
        }
    }
}
