using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>
/// Models with a second part that the same actions move, such as a heading or a key, and that observations show beside the first.
/// With P values of it, state s with value p is numbered s P + p.
/// </summary>
internal static class Factors
{
    /// <summary>Each action adds its number to it, around a circle.</summary>
    public const string Heading = "heading";

    /// <summary>It is 1 once state 0 has been left.</summary>
    public const string Key = "key";

    /// <summary>It counts the uses of action 0, as far as it can.</summary>
    public const string Counter = "counter";

    // The tables grow as the square of the states times the values. Runs under glitches take far longer.
    private const int MostStates = 120;
    private const int MostUnderGlitches = 50;

    private static readonly string[] Parts = [Heading, Key, Counter];

    /// <summary>A run on <see cref="Symmetries"/>, on 5,000 to 20,000 episodes; null if it would be too large.</summary>
    public static RandomRun? Draw(int number)
    {
        RandomStream random = new Seed(number).Split("factors").CreateStream();
        var run = RandomRun.Draw(number, Symmetries.Names, Symmetries.Of);
        (string part, bool hasGlitches) = (Parts[random.Next(Parts.Length)], random.Next(4) == 0);
        (int states, int values) = (run.Mdp.Model.StateCount, part == Key ? 2 : random.Next(2, 6));
        if (states * values > (hasGlitches ? MostUnderGlitches : MostStates))
        {
            return null;
        }

        BlockMdp<RealVector> mdp = Add(part, run.Mdp.Model, values, noise: 0.1 + (0.025 * random.Next(5)));
        string glitches = Glitches.Names[random.Next(Glitches.Names.Length)];
        return run with
        {
            Look = hasGlitches ? "glitches" : "noise",
            Mdp = hasGlitches ? new(mdp.Model, new WithOneHot(new Glitches(glitches, states, random.NextSeed()), values)) : mdp,
            States = random.Next(2) == 0 ? states * values : ExplorationRequest.AutoStates,
            Budget = Math.Clamp(4 * values * run.Budget, 5_000, 20_000),
        };
    }

    /// <summary>An observation is the state and the second part, each one-hot. That part starts at 0.</summary>
    public static BlockMdp<RealVector> Add(string part, HiddenModel model, int values, double noise)
    {
        int Next(int state, int value, int action) =>
            part switch
            {
                Heading => (value + action) % values,
                Key => state == 0 ? 1 : value,
                _ => Math.Min(values - 1, action == 0 ? value + 1 : value),
            };
        double[] Row(int step, int both, int action)
        {
            (int state, int value) = Math.DivRem(both, values);
            return TwoParts.With(Next(state, value, action), values, [.. model.Transition(step, state, action)]);
        }

        return TwoParts.Of(model, TwoParts.With(0, values, [.. model.Initial]), Row, noise);
    }

    // An emission shows the state, and the second part has no noise.
    private sealed class WithOneHot(VectorEmission inner, int values) : VectorEmission(inner.Dimension + values)
    {
        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            observation.Clear();
            inner.Emit(step, state / values, random, observation[..inner.Dimension]);
            observation[inner.Dimension + (state % values)] = 1;
        }
    }
}
