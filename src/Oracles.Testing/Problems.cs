using Oracles.Simulation;

namespace Oracles.Testing;

/// <summary>
/// Generates problems whose label means are spread evenly from 0.1 to 0.9: with three states, 0.1, 0.5 and 0.9.
/// </summary>
public static class Problems
{
    /// <summary>Each state has a different mean, in an order that the seed decides.</summary>
    public static OneContextProblem<T> OneContext<T>(IEmission<T> emission, int states, Seed seed) =>
        new(emission, Shuffled(states, seed.Split("means")).Select(rank => Mean(rank, states)).ToArray());

    /// <summary>Each state has the label 0 or the label 1, and both occur.</summary>
    public static OneContextProblem<T> Noiseless<T>(IEmission<T> emission, int states, Seed seed) =>
        new(emission, [.. Shuffled(states, seed.Split("means")).Select(rank => rank % 2)]);

    /// <summary>The means form a random Latin square, so that neither context alone says anything of the label.</summary>
    public static TwoContextProblem<T> TwoContext<T>(IEmission<T> emission, int states, Seed seed)
    {
        int[] columns = Shuffled(states, seed.Split("columns"));
        return new(
            emission,
            [
                .. Shuffled(states, seed.Split("rows"))
                    .Select(row => Array.ConvertAll(columns, column => Mean((row + column) % states, states))),
            ]
        );
    }

    private static double Mean(int rank, int states) => 0.1 + (0.8 * rank / (states - 1));

    private static int[] Shuffled(int states, Seed seed)
    {
        int[] order = [.. Enumerable.Range(0, Guard.AtLeast(states, 2))];
        seed.CreateStream().Shuffle(order);
        return order;
    }
}
