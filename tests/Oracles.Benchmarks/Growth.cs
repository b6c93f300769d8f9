using Oracles.Evaluation;
using Oracles.Simulation;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>Ten times one size at a time, on a lock and on random models.</summary>
internal static class Growth
{
    public const string Child = "growth-run";

    /// <summary>Each run has a process of its own, for its peak memory.</summary>
    public static void Print()
    {
        (string Name, int[] Sizes)[] runs =
        [
            ("Base: ε = 0.05, dimension 78, H = 10", [20, 78, 10]),
            ("ε = 0.005", [200, 78, 10]),
            ("Dimension 784", [20, 784, 10]),
            ("H = 100", [20, 78, 100]),
        ];
        Head("Size", "Drawn", "Gap", "Seconds", "Times the base", "Peak MB", "Times the base");
        (double Seconds, double Megabytes)? first = null;
        foreach ((string name, int[] sizes) in runs)
        {
            (string output, _, double megabytes) = Measure.Child([
                "dotnet",
                typeof(Growth).Assembly.Location,
                Child,
                .. sizes.Select(size => $"{size}"),
            ]);
            double[] figures = Array.ConvertAll(output.Trim().Split(), double.Parse);
            first ??= (figures[0], megabytes);
            Row(
                name,
                $"{figures[2]:N0}",
                $"{figures[1]:0.000}",
                $"{figures[0]:0.00}",
                $"{figures[0] / first.Value.Seconds:0.0}",
                $"{megabytes:0}",
                $"{megabytes / first.Value.Megabytes:0.0}"
            );
        }
    }

    /// <summary>Ten times the states, with as many episodes for each, on random models with two outcomes for each pair.</summary>
    public static void States()
    {
        const int EpisodesForEachState = 200;
        static (double Seconds, double Gap) Run(int states, bool isNoisy, int seed)
        {
            RandomStream random = new Seed(seed).Split("codes").CreateStream();
            RealVector[] Code() => [Enumerable.Range(0, 64).Select(_ => (float)random.NextGaussian() / 8).ToArray()];
            VectorEmission emission = isNoisy
                ? Emission.Bank([.. Enumerable.Range(0, states).Select(_ => Code())]).WithNoise(0.05)
                : Emission.OneHot(states);
            var mdp = new BlockMdp<RealVector>(HiddenModel.Random(horizon: 12, states, actions: 4, seed), emission);

            // So low a tolerance that every run draws its whole budget.
            (ExplorationResult<RealVector> result, double seconds) = Timed(() =>
                Accuracy.Explore(mdp, EpisodesForEachState * states, new() { Seed = seed, Epsilon = 0.005 })
            );
            return (seconds, CoverEvaluation.Of(result.Cover, mdp, samples: 256).Gap);
        }

        Head("Observations", "States", "Seconds", "Worst gap", "Ten times the states", "Seconds", "Worst gap", "Times as long");
        foreach (bool isNoisy in new[] { false, true })
        {
            // So that the time is not the compiler's.
            Array.ForEach([0, 1, 2, 3, 4], seed => Run(30, isNoisy, seed));
            foreach (int states in new[] { 10, 50 })
            {
                var runs = Enumerable
                    .Range(2000, 3)
                    .Select(seed => new[] { Run(states, isNoisy, seed), Run(10 * states, isNoisy, seed) })
                    .ToArray();
                (double few, double many) = (runs.Median(run => run[0].Seconds), runs.Median(run => run[1].Seconds));
                Row(
                    isNoisy ? "64 coordinates, with noise" : "one-hot",
                    states,
                    $"{few:0.000}",
                    $"{runs.Max(run => run[0].Gap):0.000}",
                    10 * states,
                    $"{many:0.000}",
                    $"{runs.Max(run => run[1].Gap):0.000}",
                    $"{many / few:0.0}"
                );
            }
        }
    }

    public static void MeasureHere(int[] sizes)
    {
        // Small runs first, so that the time is not the compiler's.
        for (int seed = 0; seed < 20; seed++)
        {
            Accuracy.Explore(Lock(78, 10), 5000, new() { Seed = seed });
        }

        BlockMdp<RealVector> mdp = Lock(sizes[1], sizes[2]);
        (ExplorationResult<RealVector> result, double seconds) = Timed(() =>
            Accuracy.Explore(mdp, null, new() { Epsilon = 1.0 / sizes[0] })
        );
        Console.WriteLine($"{seconds} {CoverEvaluation.Of(result.Cover, mdp).Gap} {result.Cost.Queries}");
    }

    private static BlockMdp<RealVector> Lock(int dimension, int horizon) =>
        CombinationLock.Create(horizon, 0, Emission.OneHot(dimension).WithNoise(0.1));
}
