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
        (string Name, int[] Sizes)[] runs =
        [
            ("Base: ε = 0.05, dimension 78, 3 states, H = 10", [20, 78, 3, 10]),
            ("ε = 0.005", [200, 78, 3, 10]),
            ("Dimension 784", [20, 784, 3, 10]),
            ("30 states", [20, 78, 30, 10]),
            ("H = 100", [20, 78, 3, 100]),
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

    public static void MeasureHere(int[] sizes)
    {
        // Small runs first, so that the time is not the compiler's.
        for (int seed = 0; seed < 20; seed++)
        {
            Accuracy.Explore(Lock(78, 3, 10), 5000, new() { Seed = seed });
        }

        BlockMdp<RealVector> mdp = Lock(sizes[1], sizes[2], sizes[3]);
        (ExplorationResult<RealVector> result, double seconds) = Timed(() =>
            Accuracy.Explore(mdp, null, new() { Epsilon = 1.0 / sizes[0] })
        );
        Console.WriteLine($"{seconds} {CoverEvaluation.Of(result.Cover, mdp).Gap} {result.Cost.Queries}");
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
