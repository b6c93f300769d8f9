using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>
/// Models with a <em>follower</em>: a part of the state that wanders along a line, and now and then steps towards a place that
/// the rest names, as a predator or a room's temperature does. With P places, state s with the follower at p is numbered s P + p.
/// </summary>
internal static class Followers
{
    /// <summary>The state that a move leads to names the place.</summary>
    public const string NewState = "new state";

    /// <summary>The state that it leaves does.</summary>
    public const string OldState = "old state";

    /// <summary>Its action does.</summary>
    public const string Action = "action";

    // The tables grow as the square of the states times the places.
    private const int MostStatesWithPlaces = 80;

    // Behind distractors every observation is kept, and a run takes far longer.
    private const int MostBehindDistractors = 40;

    private static readonly string[] Cues = [NewState, OldState, Action];
    private static readonly double[] Pulls = [0.05, 0.1, 0.2, 0.4];
    private static readonly double[] Wanders = [0.1, 0.3, 0.6];
    private static readonly double[] Flips = [0.02, 0.1, 0.3];

    /// <summary>A run on any family of models, on 2,000 to 40,000 episodes; null if it would be too large.</summary>
    public static RandomRun? Draw(int number)
    {
        RandomStream random = new Seed(number).Split("followers").CreateStream();
        RandomRun run = RandomRun.DrawAny(number, random);
        (string cue, int places) = (Cues[random.Next(Cues.Length)], random.Next(2, 7));
        (double pull, double wander) = (Pulls[random.Next(Pulls.Length)], Wanders[random.Next(Wanders.Length)]);
        int states = run.Mdp.Model.StateCount * places;
        if (states > MostStatesWithPlaces)
        {
            return null;
        }

        return run with
        {
            Look = cue,
            Mdp = Add(cue, run.Mdp.Model, places, pull, wander, noise: 0.1 * random.Next(2)),
            States = random.Next(2) == 0 ? states : ExplorationRequest.AutoStates,
            Budget = Math.Clamp(4 * places * run.Budget, 2_000, 40_000),
        };
    }

    /// <summary>The same behind six fresh bits and a rotation, or one or two bits that persist.</summary>
    public static RandomRun? DrawBehindDistractors(int number)
    {
        if (Draw(number) is not { Mdp: { Model.StateCount: <= MostBehindDistractors, Emission: VectorEmission plain } } run)
        {
            return null;
        }

        RandomStream random = new Seed(number).Split("distractors").CreateStream();
        (string look, VectorEmission emission) =
            random.Next(2) == 0
                ? ("distractors", plain.WithDistractors(6).WithNoise(0.05).WithRotation(random.NextSeed()))
                : ("persistent", plain.WithDistractors(random.Next(1, 3), Flips[random.Next(Flips.Length)]));
        return run with { Look = look, Mdp = new(run.Mdp.Model, emission) };
    }

    /// <summary>An observation is the state and the follower's place, each one-hot.</summary>
    /// <param name="cue">What names the place. States and actions name them in order.</param>
    /// <param name="model">The rest of the state.</param>
    /// <param name="places">The follower starts at the last.</param>
    /// <param name="pull">The chance of a step towards that place.</param>
    /// <param name="wander">Otherwise, the chance of a step either way.</param>
    /// <param name="noise">On each coordinate.</param>
    public static BlockMdp<RealVector> Add(string cue, HiddenModel model, int places, double pull, double wander, double noise = 0)
    {
        double[] Moved(int place, int named)
        {
            double[] chances = new double[places];
            chances[place + Math.Sign(named - place)] += pull;
            chances[Math.Max(place - 1, 0)] += (1 - pull) * wander / 2;
            chances[Math.Min(place + 1, places - 1)] += (1 - pull) * wander / 2;
            chances[place] += (1 - pull) * (1 - wander);
            return chances;
        }

        double[] Joint(double[] own, Func<int, double[]> follower) =>
            [.. own.SelectMany((chance, state) => follower(state).Select(other => chance * other))];
        int Named(int state, int action, int next) =>
            cue == Action ? action * places / model.ActionCount : (cue == OldState ? state : next) * places / model.StateCount;
        double[] Row(int step, int both, int action)
        {
            (int state, int place) = Math.DivRem(both, places);
            return Joint([.. model.Transition(step, state, action)], next => Moved(place, Named(state, action, next)));
        }

        return TwoParts.Of(model, Joint([.. model.Initial], _ => [.. new double[places - 1], 1]), Row, noise);
    }
}
