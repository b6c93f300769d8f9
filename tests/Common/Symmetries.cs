using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Models that start anywhere and whose moves are alike everywhere, so that most states are entered alike.</summary>
internal static class Symmetries
{
    public static readonly string[] Names = ["ring", "torus", "open room", "compass"];

    private static readonly (int Row, int Column)[] Moves = [(0, 1), (1, 0), (0, -1), (-1, 0), (0, 0)];

    public static HiddenModel Of(string name, RandomStream random)
    {
        int horizon = random.Next(3, 8);
        double slip = 0.1 * random.Next(2);
        return name switch
        {
            "ring" => Ring(random.Next(4, 16), horizon, slip),
            "torus" => Grid(random.Next(3, 7), random.Next(3, 7), wraps: true, horizon, slip),
            "open room" => Grid(random.Next(3, 8), random.Next(3, 8), wraps: false, horizon, slip),
            _ => Compass(random.Next(2, 4), horizon, slip),
        };
    }

    /// <summary>The actions go back, stay and go on.</summary>
    public static HiddenModel Ring(int states, int horizon, double slip = 0) =>
        Anywhere(states, 3, horizon, slip, (state, action) => (state + states + action - 1) % states);

    private static HiddenModel Grid(int rows, int columns, bool wraps, int horizon, double slip)
    {
        int Move(int place, int by, int size) => wraps ? (place + size + by) % size : Math.Clamp(place + by, 0, size - 1);
        return Anywhere(rows * columns, Moves.Length, horizon, slip, (state, action) =>
            (Move(state / columns, Moves[action].Row, rows) * columns) + Move(state % columns, Moves[action].Column, columns)
        );
    }

    /// <summary>A square torus with a heading. The actions turn left, go forward and turn right.</summary>
    public static HiddenModel Compass(int size, int horizon, double slip = 0) =>
        Anywhere(4 * size * size, 3, horizon, slip, (state, action) =>
        {
            (int cell, int heading) = Math.DivRem(state, 4);
            (int down, int right) = action == 1 ? Moves[heading] : (0, 0);
            int moved = (((cell / size) + size + down) % size * size) + ((cell + size + right) % size);
            return (4 * moved) + ((heading + 3 + action) % 4);
        });

    // A slip takes an action at random.
    private static HiddenModel Anywhere(int states, int actions, int horizon, double slip, Func<int, int, int> next)
    {
        double[] Row(int state, int action)
        {
            double[] row = new double[states];
            row[next(state, action)] = 1 - slip;
            for (int other = 0; other < actions; other++)
            {
                row[next(state, other)] += slip / actions;
            }

            return row;
        }

        double[][] Rows(int state) => [.. Enumerable.Range(0, actions).Select(action => Row(state, action))];
        return new(horizon, [.. Enumerable.Repeat(1.0 / states, states)], [[.. Enumerable.Range(0, states).Select(Rows)]]);
    }
}
