using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Small models whose states are rare, or differ only slightly in how they are entered and left.</summary>
internal static class ModelShapes
{
    public static readonly string[] Names = ["arms", "bandit", "dense", "funnel", "hazard", "shuffle", "teleport", "twins"];

    private static readonly double[] ArmChances = [1, 0.15, 0.1, 0.05, 0.03, 0.01];

    private delegate IEnumerable<(int Next, double Weight)> Outcomes(int state, int action);

    /// <summary>One of <see cref="Names"/>, at a random size.</summary>
    public static HiddenModel Of(string name, RandomStream random) =>
        name switch
        {
            "arms" => Arms(random.Next(4, 14), random.Next(3, 7)),
            "bandit" => Dense(random.Next(2, 5), random.Next(2, 5), random.Next(20, 40), () => 0.5 + random.NextDouble()),
            "dense" => Dense(random.Next(3, 7), random.Next(4, 13), random.Next(2, 5), () => Math.Pow(random.NextDouble(), 8)),
            "funnel" => Funnel(random.Next(2, 6), random.Next(2, 5), random),
            "hazard" => Hazard(random.Next(10, 30), 0.005 * random.Next(1, 11), random),
            "shuffle" => Shuffle(random.Next(4, 9), random.Next(4, 11), random),
            "teleport" => Teleport(random.Next(5, 9), random.Next(8, 16), 0.02 * random.Next(1, 16), random),
            _ => Twins(random.Next(4, 8), random.Next(3, 6), 0.1 * random.Next(6, 10), random),
        };

    /// <summary>After Strehl and Littman's SixArms: each action opens a room with its own chance, and one keeps it.</summary>
    public static HiddenModel Arms(int horizon, int arms) =>
        Make(horizon, arms + 1, arms, starts: 1, _ => (state, action) =>
            state == 0 ? [(action + 1, ArmChances[action]), (0, 1 - ArmChances[action])] : [(action == state - 1 ? state : 0, 1)]
        );

    /// <summary>Pairs of states with the same future. Each way into a pair leads to one of the two with this chance.</summary>
    public static HiddenModel Twins(int horizon, int pairs, double chance, RandomStream random) =>
        Make(horizon, 2 * pairs, 3, starts: 2, _ =>
        {
            int[] likelier = Draw(3 * pairs, 2 * pairs, random);
            int Likelier(int state, int action) => likelier[(state / 2 * 3) + action];
            return (state, action) => [(Likelier(state, action), chance), (Likelier(state, action) ^ 1, 1 - chance)];
        });

    /// <summary>Two steps branch at random, and then each branch has one right action to the goal.</summary>
    public static HiddenModel Funnel(int branches, int actions, RandomStream random)
    {
        (int dead, int[] right) = (branches * branches, Draw((branches * branches) + 1, actions, random));
        return Make(4, dead + 1, actions, starts: 1, step => (state, action) =>
            step < 3
                ? Enumerable.Range(0, branches).Select(branch => (((state * branches) + branch) % dead, 1.0))
                : [(action == right[state] ? 0 : dead, 1)]
        );
    }

    private static HiddenModel Dense(int horizon, int states, int actions, Func<double> weight) =>
        Make(horizon, states, actions, starts: 1, _ => (_, _) => Enumerable.Range(0, states).Select(next => (next, weight())));

    // At each step one of two actions has a small chance of being the end.
    public static HiddenModel Hazard(int horizon, double chance, RandomStream random) =>
        Make(horizon, 2, 2, starts: 1, _ =>
        {
            int safe = random.Next(2);
            return (state, action) => state == 1 || action == safe ? [(state, 1)] : [(0, 1 - chance), (1, chance)];
        });

    // Every state is a start, and each action is a permutation of them.
    private static HiddenModel Shuffle(int horizon, int states, RandomStream random)
    {
        int[][] orders = [.. Enumerable.Range(0, 3).Select(_ => Enumerable.Range(0, states).ToArray())];
        Array.ForEach(orders, order => random.Shuffle(order));
        return Make(horizon, states, 3, starts: states, _ => (state, action) => [(orders[action][state], 0.95), (state, 0.05)]);
    }

    // A random graph, in which any move may end anywhere.
    private static HiddenModel Teleport(int horizon, int states, double chance, RandomStream random)
    {
        int[] edges = Draw(2 * states, states, random);
        return Make(horizon, states, 2, starts: 1, _ => (state, action) =>
            [(edges[(2 * state) + action], 1 - chance), .. Enumerable.Range(0, states).Select(next => (next, chance / states))]
        );
    }

    private static int[] Draw(int count, int below, RandomStream random) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Next(below))];

    private static HiddenModel Make(int horizon, int states, int actions, int starts, Func<int, Outcomes> atStep)
    {
        double[] Row(IEnumerable<(int Next, double Weight)> outcomes)
        {
            double[] row = new double[states];
            outcomes.ToList().ForEach(outcome => row[outcome.Next] += outcome.Weight);
            return Array.ConvertAll(row, weight => weight / row.Sum());
        }

        double[][] Rows(Outcomes outcomes, int state) =>
            [.. Enumerable.Range(0, actions).Select(action => Row(outcomes(state, action)))];
        double[][][] Table(Outcomes outcomes) => [.. Enumerable.Range(0, states).Select(state => Rows(outcomes, state))];
        return new(
            horizon,
            Row(Enumerable.Range(0, starts).Select(state => (state, 1.0))),
            [.. Enumerable.Range(1, horizon - 1).Select(atStep).Select(Table)]
        );
    }
}
