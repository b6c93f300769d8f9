using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Gives a model's states a second part. With P values of it, state s with value p is numbered s P + p.</summary>
internal static class TwoParts
{
    /// <summary>Some chances of the states, as those of both parts where the second has one of its values.</summary>
    public static double[] With(int value, int values, double[] chances) =>
        [.. Enumerable.Range(0, chances.Length * values).Select(both => both % values == value ? chances[both / values] : 0)];

    /// <summary>An observation is the state and the second part, each one-hot.</summary>
    /// <param name="model">Gives the states, the actions and the horizon.</param>
    /// <param name="initial">The start, over both parts.</param>
    /// <param name="row">The same after a step, a state of both parts and an action.</param>
    /// <param name="noise">On each coordinate.</param>
    public static BlockMdp<RealVector> Of(HiddenModel model, double[] initial, Func<int, int, int, double[]> row, double noise)
    {
        (int states, int values) = (model.StateCount, initial.Length / model.StateCount);
        IEnumerable<int> all = Enumerable.Range(0, initial.Length);
        double[][] Rows(int step, int both) =>
            [.. Enumerable.Range(0, model.ActionCount).Select(action => row(step, both, action))];
        double[][][] Table(int step) => [.. all.Select(both => Rows(step, both))];
        RealVector[] Code(int both)
        {
            float[] code = new float[states + values];
            code[both / values] = code[states + (both % values)] = 1;
            return [code];
        }

        return new(
            new(model.Horizon, initial, [.. Enumerable.Range(1, model.Horizon - 1).Select(Table)]),
            Emission.Bank(all.Select(Code)).WithNoise(noise)
        );
    }
}
