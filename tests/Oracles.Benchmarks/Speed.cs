using Oracles.Simulation;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>Wall times at seed 0. The measurements take turns, so that a slow spell hits them all.</summary>
internal static class Speed
{
    private const int Repeats = 5;

    // What release 1.0 plays of the lock. NumPy's time for so many is the yardstick, whatever a run plays.
    private const long LockSteps = 2_044_160;

    private static readonly BlockMdp<RealVector> Lock = CombinationLock.Create(100, 0);

    public static void Print(string? numpy)
    {
        (double Numpy, double Own)[] rates =
        [
            .. Enumerable
                .Range(0, Repeats)
                .Select(_ => (numpy is null ? double.NaN : double.Parse(Child(numpy).Output), Simulate())),
        ];
        (double baseline, double simulator) = (rates.Average(rate => rate.Numpy), rates.Average(rate => rate.Own));
        Head("Simulator, one thread", "Steps a second", "Times NumPy");
        Row("NumPy", numpy is null ? "not given" : $"{baseline:N0}", Ratio(baseline / baseline));
        Row("Oracles", $"{simulator:N0}", Ratio(simulator / baseline));

        Compare("The lock, H = 100, 50,000", "lock", "--horizon 100", Lock, 50_000, LockSteps / baseline);
        string rooms = Path.Combine(Repository, "samples", "models", "rooms.json");
        Compare("Rooms, 80,000", rooms, "--seed 0", ModelFile.Load(rooms), 80_000, double.NaN);

        using var folder = new TemporaryFolder();
        folder.Write("taxi.json", Taxi.ModelFile(horizon: 20));
        Head("Taxi, H = 20, 50,000", "Gap", "Exploration, s", "Whole command, s", "Peak MB");
        foreach (string states in new[] { "500", "auto" })
        {
            var run = ToolRun.Of(Tool, folder["taxi.json"], $"--episodes 50000 --seed 2000 --states {states}", threads: 2);
            Row($"`--states {states}`", $"{run.Gap:0.000}", $"{run.Exploration:0.0}", $"{run.Whole:0.0}", $"{run.Megabytes:0}");
        }
    }

    private static string Ratio(double value) => double.IsNaN(value) ? "" : $"{value:0.00}";

    private static void Compare(
        string title,
        string environment,
        string options,
        BlockMdp<RealVector> mdp,
        int budget,
        double numpySeconds
    )
    {
        ToolRun Library(int threads)
        {
            GC.Collect();
            (ExplorationResult<RealVector> result, double seconds) = Timed(() =>
                Accuracy.Explore(mdp, budget, new() { Threads = threads })
            );
            return new(seconds, double.NaN, double.NaN, double.NaN, result.Cost.Steps);
        }

        Func<int, ToolRun> Command(string tool) =>
            threads => ToolRun.Of(tool, environment, $"{options} --episodes {budget}", threads);

        // A guide to what two cores give, which on shared ones is well under twice.
        ToolRun Apart(int copies)
        {
            Task<ToolRun>[] runs = [.. Enumerable.Range(0, copies).Select(_ => Task.Run(() => Command(Tool)(1)))];
            return runs[0].Result with { Exploration = runs.Average(run => run.Result.Exploration) / copies, Whole = double.NaN };
        }

        List<(string Name, Func<int, ToolRun> Run)> ways =
        [
            ("The tool, from a cold start", Command(Tool)),
            ("The library, already compiled", Library),
            ("The tool, a run to each thread", Apart),
        ];
        if (Native is not null)
        {
            ways.Insert(1, ("The native tool, from a cold start", Command(Native)));
        }

        if (Beside is not null)
        {
            ways.Add(("The other build's tool", Command(Beside)));
        }

        // The runtime takes three runs to settle on its fastest code.
        Array.ForEach([2, 2, 2], threads => Library(threads));
        (ToolRun One, ToolRun Two)[][] turns =
        [
            .. Enumerable.Range(0, Repeats).Select(_ => ways.Select(way => (way.Run(1), way.Run(2))).ToArray()),
        ];
        Head(
            title,
            "Steps",
            "One thread, s",
            "Two, s",
            "Speed-up",
            "Times the other build",
            "Share of NumPy's time",
            "Whole command, s",
            "Peak MB"
        );
        for (int way = 0; way < ways.Count; way++)
        {
            (ToolRun One, ToolRun Two)[] runs = Array.ConvertAll(turns, turn => turn[way]);
            (double one, double two) = (runs.Median(run => run.One.Exploration), runs.Median(run => run.Two.Exploration));
            double megabytes = runs.Max(run => run.Two.Megabytes);
            Row(
                ways[way].Name,
                $"{runs[0].Two.Steps:N0}",
                Ratio(one),
                Ratio(two),
                Ratio(one / two),
                Beside is null ? "" : Ratio(turns.Median(turn => turn[^1].Two.Exploration) / two),
                Ratio(two / numpySeconds),
                Ratio(runs.Median(run => run.Two.Whole)),
                double.IsNaN(megabytes) ? "" : $"{megabytes:0}"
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
}
