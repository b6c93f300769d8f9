using Oracles.Evaluation;
using Oracles.Simulation;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>Ten times one size at a time, on a lock with any number of good states. Each run has a process of its own.</summary>
internal static class Growth
{
    public const string Child = "growth-run";

    public static void Print()
    {
        (string Name, int[] Sizes, string Needs)[] runs =
        [
            ("Base: 50,000 episodes, dimension 78, 3 states, H = 10", [50_000, 78, 3, 10], ""),
            ("500,000 episodes", [500_000, 78, 3, 10], "10"),
            ("Dimension 784", [50_000, 784, 3, 10], "10"),
            ("30 states", [50_000, 78, 30, 10], "100 for tables"),
            ("H = 100", [50_000, 78, 3, 100], "10"),
            ("H = 100 and 550,000 episodes, as many for each step", [550_000, 78, 3, 100], "100 for roll-ins"),
        ];
        Head("Size", "Gap", "Seconds", "Times the base", "The job needs", "Peak MB", "Times the base");
        (double Seconds, double Megabytes)? first = null;
        foreach ((string name, int[] sizes, string needs) in runs)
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
                $"{figures[1]:0.000}",
                $"{figures[0]:0.00}",
                $"{figures[0] / first.Value.Seconds:0.0}",
                needs,
                $"{megabytes:0}",
                $"{megabytes / first.Value.Megabytes:0.0}"
            );
        }
    }

    public static void MeasureHere(int[] sizes)
    {
        // Small runs first, so that the time is not the compiler's.
        for (int seed = 0; seed < 20; seed++)
        {
            Accuracy.Explore(Lock(78, 3, 10), 5000, new() { Seed = seed });
        }

        BlockMdp<RealVector> mdp = Lock(sizes[1], sizes[2], sizes[3]);
        (ExplorationResult<RealVector> result, double seconds) = Timed(() => Accuracy.Explore(mdp, sizes[0], new()));
        Console.WriteLine($"{seconds} {CoverEvaluation.Of(result.Cover, mdp).Gap}");
    }

    private static BlockMdp<RealVector> Lock(int dimension, int states, int horizon)
    {
        RandomStream random = new Seed(0).CreateStream();
        double[] good = [.. Enumerable.Repeat(1.0 / (states - 1), states - 1), 0],
            dead = [.. new double[states - 1], 1];
        double[][] Rows(int right) => [.. Enumerable.Range(0, 10).Select(action => action == right ? good : dead)];
        double[][][] Table() => [.. Enumerable.Range(0, states).Select(state => Rows(state < states - 1 ? random.Next(10) : -1))];
        return new(
            new(horizon, good, [.. Enumerable.Range(1, horizon - 1).Select(_ => Table())]),
            Emission.OneHot(dimension).WithNoise(0.1)
        );
    }
}
