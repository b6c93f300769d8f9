using System.Text.Json.Nodes;
using Oracles.Simulation;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>
/// The lock at H = 100 on 50,000 episodes, seed 0. The measurements take turns, so that a slow spell hits them all.
/// </summary>
internal static class Speed
{
    private const int Repeats = 7;

    private static readonly BlockMdp<RealVector> Lock = CombinationLock.Create(100, 0);

    public static void Print(string? numpy)
    {
        static double Library(int threads)
        {
            GC.Collect();
            return Timed(() => Accuracy.Explore(Lock, 50_000, new() { Threads = threads })).Seconds;
        }

        long steps = Enumerable.Range(0, 3).Max(_ => Accuracy.Explore(Lock, 50_000, new()).Cost.Steps);
        var rounds = Enumerable
            .Range(0, Repeats)
            .Select(_ => new
            {
                Numpy = numpy is null ? double.NaN : double.Parse(Child(numpy).Output),
                Simulator = Simulate(),
                Library = new[] { Library(1), Library(2) },
                Command = new[] { Command(1), Command(2) },
            })
            .ToArray();

        double baseline = numpy is null ? double.NaN : rounds.Median(round => round.Numpy),
            simulator = rounds.Median(round => round.Simulator);
        string Ratio(double value) => numpy is null ? "" : $"{value:0.00}";
        Head("Simulator, one thread", "Steps a second", "Times NumPy");
        Row("NumPy", numpy is null ? "not given" : $"{baseline:N0}", Ratio(1));
        Row("Oracles", $"{simulator:N0}", Ratio(simulator / baseline));

        Head(
            $"A run of {steps:N0} steps",
            "Threads",
            "Exploration, s",
            "Share of NumPy's time",
            "Speed-up",
            "Whole command, s",
            "Peak MB"
        );
        foreach (int index in new[] { 0, 1 })
        {
            double seconds = rounds.Median(round => round.Command[index].Explore);
            Row(
                "The tool, from a cold start",
                index + 1,
                $"{seconds:0.00}",
                Ratio(seconds * baseline / steps),
                $"{rounds.Median(round => round.Command[0].Explore) / seconds:0.00}",
                $"{rounds.Median(round => round.Command[index].Whole):0.00}",
                $"{rounds.Max(round => round.Command[index].Megabytes):0}"
            );
        }

        foreach (int index in new[] { 0, 1 })
        {
            double seconds = rounds.Median(round => round.Library[index]);
            Row(
                "The library, already compiled",
                index + 1,
                $"{seconds:0.00}",
                Ratio(seconds * baseline / steps),
                $"{rounds.Median(round => round.Library[0]) / seconds:0.00}",
                "",
                ""
            );
        }
    }

    // As the NumPy baseline does: whole episodes with random actions, 500 at a time.
    private static double Simulate()
    {
        const int Batches = 100,
            Size = 500;
        (RandomStream random, IPolicy<RealVector> uniform, int[] actions) = (
            new Seed(0).CreateStream(),
            Policy.Uniform<RealVector>(10),
            new int[Size]
        );
        (int steps, double seconds) = Timed(() =>
            Enumerable
                .Range(0, Batches)
                .Sum(_ =>
                {
                    using IEpisodeBatch<RealVector> batch = Lock.StartBatch(Size, random);
                    for (int step = 1; step < Lock.Horizon; step++)
                    {
                        uniform.Act(step, batch.Observations, actions, random);
                        batch.Step(actions);
                    }

                    return Size * Lock.Horizon;
                })
        );
        return steps / seconds;
    }

    private static (double Explore, double Whole, double Megabytes) Command(int threads)
    {
        using var folder = new TemporaryFolder();
        (_, double seconds, double megabytes) = Child(
            "dotnet",
            Tool,
            "explore",
            "lock",
            "--horizon",
            "100",
            "--episodes",
            "50000",
            "--threads",
            $"{threads}",
            "--out",
            folder.Path
        );
        return ((double)JsonNode.Parse(File.ReadAllText(folder["summary.json"]))["exploreSeconds"], seconds, megabytes);
    }
}
