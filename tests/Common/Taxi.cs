using System.Text.Json;

namespace Oracles.Tests;

/// <summary>Dietterich's taxi (2000) as a model file, numbered as Gymnasium numbers it: 500 states and 6 actions.</summary>
internal static class Taxi
{
    private const int Size = 5;
    private const int Aboard = 4;
    private const int States = Size * Size * 5 * 4;

    private static readonly (int Row, int Column)[] Stands = [(0, 0), (0, 4), (4, 0), (4, 3)];

    // The cells with a wall to their east.
    private static readonly (int Row, int Column)[] Walls = [(0, 1), (1, 1), (3, 0), (4, 0), (3, 2), (4, 2)];

    public static string ModelFile(int horizon)
    {
        int[] states = [.. Enumerable.Range(0, States)];
        bool IsFirst(int state) => Passenger(state) != Aboard && Passenger(state) != state % 4;
        int[] Certain(int next) => Array.ConvertAll(states, other => other == next ? 1 : 0);
        double share = 1.0 / states.Count(IsFirst);
        return JsonSerializer.Serialize(
            new
            {
                format = "oracles.block-mdp/1",
                horizon,
                initial = states.Select(state => IsFirst(state) ? share : 0),
                transitions = states.Select(state => Enumerable.Range(0, 6).Select(action => Certain(Next(state, action)))),
            }
        );
    }

    private static int Passenger(int state) => state / 4 % 5;

    // South, north, east, west, pick up and drop off.
    private static int Next(int state, int action)
    {
        ((int row, int column), int passenger) = (Math.DivRem(state / 20, Size), Passenger(state));
        int stand = Array.IndexOf(Stands, (row, column));
        switch (action)
        {
            case 0 when row < Size - 1:
                row++;
                break;
            case 1 when row > 0:
                row--;
                break;
            case 2 when column < Size - 1 && !Walls.Contains((row, column)):
                column++;
                break;
            case 3 when column > 0 && !Walls.Contains((row, column - 1)):
                column--;
                break;
            case 4 when passenger == stand:
                passenger = Aboard;
                break;
            case 5 when passenger == Aboard && stand >= 0:
                passenger = stand;
                break;
        }

        return (((((row * Size) + column) * 5) + passenger) * 4) + (state % 4);
    }
}
