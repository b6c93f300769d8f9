using Oracles.Simulation;

namespace Oracles.Tests;

/// <summary>Random runs over <see cref="PlainLearner"/>s. Those are slow, so the models and the budgets are small.</summary>
internal static class PlainRuns
{
    private const int MostStates = 12;
    private const int MostSteps = 9;
    private const int MostCoordinates = 22;

    // For each step, state and action. With fewer nearly every run warns, which would show nothing.
    private const int LeastEpisodes = 25;

    // Under PCE it regresses on the products of two observations' coordinates.
    private const int MostForRidgeOnPairs = 12;

    private static readonly (string Name, int MostEpisodes)[] Learners =
    [
        ("ridge", 6000),
        ("tree", 6000),
        ("network", 6000),
        ("neighbours", 2000),
    ];

    /// <summary>A run on any family of models, with a bound that is not too low; null if it would be too large.</summary>
    public static RandomRun? Draw(int number)
    {
        RandomStream random = new Seed(number).Split("plain").CreateStream();
        RandomRun run = RandomRun.DrawAny(number, random);
        (string learner, int mostEpisodes) = Learners[random.Next(Learners.Length)];
        int states = run.Mdp.Model.StateCount;
        int mostCoordinates = learner == "ridge" && run.Method == "PCE" ? MostForRidgeOnPairs : MostCoordinates;
        if (states > MostStates || run.Mdp.Horizon > MostSteps || ((VectorEmission)run.Mdp.Emission).Dimension > mostCoordinates)
        {
            return null;
        }

        long pairs = (long)states * run.Mdp.ActionCount * (run.Mdp.Horizon - 1);
        return run with
        {
            Learner = learner,
            States = Math.Max(run.States, states),
            Budget = Math.Min(mostEpisodes, Math.Max(run.Budget, LeastEpisodes * pairs)),
        };
    }
}
