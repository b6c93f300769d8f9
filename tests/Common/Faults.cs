using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Environments that are not quite Block MDPs: a sensor is sometimes wrong, or the rules change during a run.</summary>
internal static class Faults
{
    /// <summary>Some observations show a state drawn at random.</summary>
    public const string Wrong = "wrong state";

    /// <summary>Some observations show none.</summary>
    public const string Blank = "blank";

    /// <summary>Little by little, each action takes on the effect of the next.</summary>
    public const string Curriculum = "curriculum";

    /// <summary>They do so all at once, at one step.</summary>
    public const string Switch = "switch";

    private const string Overlap = "overlap";
    private const int Stages = 10;

    private static readonly string[] Names = [Wrong, Blank, Overlap, Curriculum, Switch];
    private static readonly double[] Chances = [0.01, 0.03, 0.1, 0.3];

    /// <summary>A run on any family of models, on 1,500 to 15,000 episodes and with no bound that is too low.</summary>
    public static RandomRun Draw(int number)
    {
        RandomStream random = new Seed(number).Split("faults").CreateStream();
        RandomRun run = RandomRun.DrawAny(number, random);
        (HiddenModel model, string look) = (run.Mdp.Model, Names[random.Next(Names.Length)]);
        VectorEmission emission = look switch
        {
            Wrong or Blank => Sensor(look, model.StateCount, Chances[random.Next(Chances.Length)]),
            Overlap => Emission.OneHot(model.StateCount).WithNoise(0.19 + (0.03 * random.Next(4))),
            _ => Emission.OneHot(model.StateCount),
        };
        var mdp = new BlockMdp<RealVector>(model, emission.WithNoise(look == Overlap ? 0 : 0.08 * random.Next(2)));
        long budget = Math.Clamp(3 * run.Budget, 1_500, 15_000);
        (int step, long episodes) = (random.Next(1, model.Horizon), (long)(budget * (0.1 + (0.8 * random.NextDouble()))));
        return run with
        {
            Look = look,
            Mdp = mdp,
            States = Math.Max(run.States, model.StateCount),
            Budget = budget,
            Changing = look switch
            {
                Curriculum => () => Sliding(mdp, episodes),
                Switch => () => Switching(mdp, step, episodes),
                _ => null,
            },
        };
    }

    /// <summary>Such a run, in which two states look the same.</summary>
    public static RandomRun DrawAliased(int number)
    {
        RandomStream random = new Seed(number).Split("aliases").CreateStream();
        RandomRun run = Draw(number);
        int states = run.Mdp.Model.StateCount;
        int first = random.Next(states);
        VectorEmission emission = Aliased(states, first, (first + random.Next(1, states)) % states);
        return run with { Look = "aliased", Mdp = new(run.Mdp.Model, emission.WithNoise(0.08 * random.Next(2))), Changing = null };
    }

    /// <summary>One-hot states, of which one is shown as another.</summary>
    public static VectorEmission Aliased(int states, int hidden, int shown) => new Alias(states, hidden, shown);

    /// <summary>One-hot states, of which a share are <see cref="Wrong"/> or <see cref="Blank"/>.</summary>
    public static VectorEmission Sensor(string fault, int states, double chance) => new Faulty(fault, states, chance);

    /// <summary>A <see cref="Curriculum"/> that ends after so many episodes.</summary>
    public static ChangingMdp Sliding(BlockMdp<RealVector> mdp, long episodes) =>
        new([.. Enumerable.Range(0, Stages + 1).Select(stage => Mixed(mdp, _ => (double)stage / Stages))], episodes / Stages);

    /// <summary>A <see cref="Switch"/> after so many episodes.</summary>
    public static ChangingMdp Switching(BlockMdp<RealVector> mdp, int step, long episodes) =>
        new([mdp, Mixed(mdp, at => at == step ? 1 : 0)], episodes);

    private static BlockMdp<RealVector> Mixed(BlockMdp<RealVector> mdp, Func<int, double> shareAt)
    {
        HiddenModel model = mdp.Model;
        double[] Row(int step, int state, int action) =>
            [
                .. model
                    .Transition(step, state, action)
                    .ToArray()
                    .Zip(model.Transition(step, state, (action + 1) % model.ActionCount).ToArray())
                    .Select(both => double.Lerp(both.First, both.Second, shareAt(step))),
            ];
        double[][] Rows(int step, int state) => [.. Enumerable.Range(0, model.ActionCount).Select(act => Row(step, state, act))];
        double[][][] Table(int step) => [.. Enumerable.Range(0, model.StateCount).Select(state => Rows(step, state))];
        double[][][][] tables = [.. Enumerable.Range(1, model.Horizon - 1).Select(Table)];
        return new(new(model.Horizon, [.. model.Initial], tables), mdp.Emission);
    }

    private sealed class Alias(int states, int hidden, int shown) : VectorEmission(states)
    {
        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            observation.Clear();
            observation[state == hidden ? shown : state] = 1;
        }
    }

    private sealed class Faulty(string fault, int states, double chance) : VectorEmission(states)
    {
        public override void Emit(int step, int state, RandomStream random, Span<float> observation)
        {
            observation.Clear();
            if (random.NextDouble() >= chance)
            {
                observation[state] = 1;
            }
            else if (fault == Wrong)
            {
                observation[random.Next(Dimension)] = 1;
            }
        }
    }
}
