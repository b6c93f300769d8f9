using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>
/// Models with a <em>condition</em>: a part of the state that is drawn at the start, and that no action affects. With C of
/// them, state s in condition c is numbered s C + c. The condition counts as state, so the gap is on both.
/// </summary>
internal static class Conditions
{
    /// <summary>It stays, and has no effect.</summary>
    public const string Card = "card";

    /// <summary>It changes now and then, and makes the actions slip the more the higher it is.</summary>
    public const string Weather = "weather";

    /// <summary>It stays, and names a state that is never left.</summary>
    public const string Goal = "goal";

    /// <summary>It stays, and shifts the numbers of the actions.</summary>
    public const string Controls = "controls";

    // The tables grow as the square of the states times the conditions.
    private const int MostStatesWithConditions = 150;

    private const double WeatherChange = 0.2;
    private const double MostSlip = 0.5;

    private static readonly string[] Names = [Card, Weather, Goal, Controls];
    private static readonly int[] Counts = [2, 3, 4, 6, 10];

    /// <summary>A run on any family of models, on 2,000 to 40,000 episodes; null if it would be too large.</summary>
    public static RandomRun? Draw(int number)
    {
        RandomStream random = new Seed(number).Split("conditions").CreateStream();
        RandomRun run = RandomRun.DrawAny(number, random);
        (string look, int conditions) = (Names[random.Next(Names.Length)], Counts[random.Next(Counts.Length)]);
        int states = run.Mdp.Model.StateCount * conditions;
        if (states > MostStatesWithConditions)
        {
            return null;
        }

        return run with
        {
            Look = look,
            Mdp = Add(look, run.Mdp.Model, conditions, noise: 0.1 * random.Next(2)),
            States = random.Next(2) == 0 ? states : ExplorationRequest.AutoStates,
            Budget = Math.Clamp(4 * conditions * run.Budget, 2_000, 40_000),
        };
    }

    /// <summary>An observation is the state and the condition, each one-hot.</summary>
    public static BlockMdp<RealVector> Add(string look, HiddenModel model, int conditions, double noise = 0)
    {
        double[] Joint(double[] own, Func<int, double> condition) =>
            [.. own.SelectMany(chance => Enumerable.Range(0, conditions).Select(next => chance * condition(next)))];
        double[] Row(int step, int both, int action)
        {
            (int state, int condition) = Math.DivRem(both, conditions);
            double change = look == Weather ? WeatherChange : 0;
            double[] own = Moves(look, model, step, state, action, condition, conditions);
            return Joint(own, next => (change / conditions) + (next == condition ? 1 - change : 0));
        }

        return TwoParts.Of(model, Joint([.. model.Initial], _ => 1.0 / conditions), Row, noise);
    }

    private static double[] Moves(string look, HiddenModel model, int step, int state, int action, int condition, int conditions)
    {
        IEnumerable<int> all = Enumerable.Range(0, model.StateCount);
        double slip = MostSlip * condition / (conditions - 1);
        double Slipped(int next) =>
            ((1 - slip) * model.Transition(step, state, action)[next])
            + (slip * Enumerable.Range(0, model.ActionCount).Average(other => model.Transition(step, state, other)[next]));
        return look switch
        {
            Weather => [.. all.Select(Slipped)],
            Goal when state == condition * model.StateCount / conditions => [.. all.Select(next => next == state ? 1.0 : 0)],
            Controls => [.. model.Transition(step, state, (action + condition) % model.ActionCount)],
            _ => [.. model.Transition(step, state, action)],
        };
    }
}
