using Oracles.Simulation;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>Deep sea with no bound on the states: covers, and bsuite's score.</summary>
internal static class Seas
{
    private const int Auto = ExplorationRequest.AutoStates;

    public static void Print()
    {
        static VectorEmission Rotated(int size, int seed) => Emission.OneHot(size + 4).WithNoise(0.1).WithRotation(seed);
        Accuracy.Header();
        Accuracy.Trials("N = 50", seed => DeepSea.Create(50, seed, Emission.OneHot(50)), "PCE", 2000, states: Auto);
        Accuracy.Trials("N = 50", seed => DeepSea.Create(50, seed, Emission.OneHot(50)), "PCE", 7500, states: Auto);
        Accuracy.Trials("N = 36, noisy rotation", seed => DeepSea.Create(36, seed, Rotated(36, seed)), "PCE", 5000, states: Auto);
        Accuracy.Trials(
            "N = 50, windy",
            seed => DeepSea.Create(50, seed, Emission.OneHot(50), true),
            "PCE",
            10_000,
            states: Auto
        );
        Accuracy.Trials(
            "N = 50, windy, noisy rotation",
            seed => DeepSea.Create(50, seed, Rotated(50, seed), true),
            "PCE",
            10_000,
            states: Auto
        );

        Head("Sea", "Score for each seed", "Mean");
        foreach (bool windy in new[] { false, true })
        {
            double[] scores =
            [
                .. Accuracy
                    .Seeds(3)
                    .Select(seed => Enumerable.Range(5, 21).Average(half => IsSolved(2 * half, windy, seed) ? 1.0 : 0)),
            ];
            Row(
                windy ? "windy" : "plain",
                string.Join(", ", scores.Select(score => $"{score:0.00}")),
                $"{scores.Average():0.00}"
            );
        }
    }

    // Explores, then plays the reward plan. Solved once under 0.9 (windy: 0.8) of all episodes have left the best path.
    private static bool IsSolved(int size, bool windy, int seed)
    {
        var context = new OracleContext { Seed = new Seed(seed).Split("size", size), Threads = 1 };
        BlockMdp<RealVector> sea = DeepSea.Create(size, context.Seed, Emission.OneHot(size), windy);
        (double limit, double share) = (Math.Min(10_000, Math.Pow(2, size) + 100), windy ? 0.8 : 0.9);

        // Each exploring episode is taken to be a bad one, so exploration may have all but the last of that share.
        long budget = windy ? (long)(share * limit) - 1 : 3 * size * size;
        ExplorationResult<RealVector> result = Accuracy.Explore(sea, budget, context, states: Auto);
        (IPolicy<RealVector> policy, RandomStream random) = (
            result.Planner.Plan(context).Policy,
            context.Seed.Split("play").CreateStream()
        );
        for (long played = result.Cost.Episodes + 1, bad = played - 1; played <= limit; played++)
        {
            bad += LeavesTheBestPath(sea, policy, random) ? 1 : 0;
            if (bad < share * played)
            {
                return true;
            }
        }

        return false;
    }

    // By going left on the diagonal. Being blown off it is no fault.
    private static bool LeavesTheBestPath(BlockMdp<RealVector> sea, IPolicy<RealVector> policy, RandomStream random)
    {
        IEpisode<RealVector> episode = sea.Start(random);
        for (int row = 0; row < sea.Horizon - 1 && episode.Observation[row] == 1; row++)
        {
            int action = policy.Act(row + 1, episode.Observation, random);
            if (sea.Model.Transition(row + 1, row, action)[Math.Min(row + 1, sea.Model.StateCount - 1)] == 0)
            {
                return true;
            }

            episode.Step(action);
        }

        return false;
    }
}
