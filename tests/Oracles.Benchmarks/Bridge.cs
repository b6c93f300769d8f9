using System.Text.Json.Nodes;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>
/// What the bridge adds to FrozenLake-v1, in processor time on one thread: all that the tool and Python take, less their
/// start, less the environment's own reset and step, less the same run on the lake as a model file, for learning.
/// Seeding is the bridge's doing, since a plain loop seeds only once, but happens inside reset. So it is shown both ways.
/// ORACLES_PYTHON names an interpreter that has Gymnasium, and ORACLES_BESIDE another build's oracles.dll to measure as well.
/// </summary>
internal static class Bridge
{
    // Learning varies by a third of the bridge's time from run to run, on two shared cores.
    private const int Repeats = 7;
    private const int Horizon = 11;
    private const string Options = "--states 16 --episodes 100000 --threads 1";

    // Timing each call would cost as much as the bridge, so a timer samples where Python is. Python answers a timer only as
    // it enters a function, so one is entered on each side of the environment's own. The base class's reset only seeds.
    private const string SampledLake = """
        import os, signal, time
        import gymnasium

        def leaving(result):
            return result

        def make():
            env = gymnasium.make("FrozenLake-v1", disable_env_checker=True)
            reset, step = type(env).reset, type(env).step
            type(env).reset = lambda self, seed: leaving(reset(self, seed=seed))
            type(env).step = lambda self, action: leaving(step(self, action))
            places = {reset.__code__: 1, step.__code__: 1, leaving.__code__: 1, gymnasium.Env.reset.__code__: 2}
            file, start, samples = os.open("inside.json", os.O_WRONLY | os.O_CREAT), time.process_time(), [0, 0, 0]

            def sample(_, frame):
                while frame and frame.f_code not in places:
                    frame = frame.f_back
                samples[places[frame.f_code] if frame else 0] += 1
                each = (time.process_time() - start) / sum(samples)
                os.pwrite(file, b"[%12.6f, %12.6f]" % (each * samples[1], each * samples[2]), 0)

            signal.signal(signal.SIGPROF, sample)
            signal.setitimer(signal.ITIMER_PROF, 0.004, 0.004)
            return env
        """;

    // Runs a command in a folder, and prints the processor time of all of its processes.
    private const string Timer = """
        import os, subprocess, sys
        subprocess.run(sys.argv[2:], cwd=sys.argv[1], stdout=sys.stderr, check=True)
        print(sum(os.times()[2:4]))
        """;

    private static readonly string Python = Environment.GetEnvironmentVariable("ORACLES_PYTHON") ?? "python3";

    public static void Print()
    {
        if (Child(Python, "-c", "import importlib.util as u; print(bool(u.find_spec('gymnasium')))").Output.Trim() != "True")
        {
            Console.WriteLine($"\nNot measured: {Python} has no Gymnasium. Set ORACLES_PYTHON.");
            return;
        }

        string[] tools = Beside is null ? [Tool] : [Tool, Beside];
        Times[][] rounds = [.. Enumerable.Range(0, Repeats).Select(_ => Array.ConvertAll(tools, Run))];
        Head(
            "FrozenLake-v1",
            "Steps",
            "In the environment, s",
            "Learning, s",
            "Seeding, s",
            "The rest of the bridge, s",
            "µs a step",
            "With seeding, s",
            "µs a step"
        );
        for (int index = 0; index < tools.Length; index++)
        {
            Times[] runs = Array.ConvertAll(rounds, round => round[index]);
            double overhead = runs.Median(run => run.Overhead);
            double withSeeding = runs.Median(run => run.Overhead + run.Seeding);
            Row(
                index == 0 ? "This build" : "The other build",
                $"{runs[0].Steps:N0}",
                $"{runs.Median(run => run.Environment):0.00}",
                $"{runs.Median(run => run.Learning):0.00}",
                $"{runs.Median(run => run.Seeding):0.00}",
                $"{overhead:0.00}",
                $"{1e6 * overhead / runs[0].Steps:0.00}",
                $"{withSeeding:0.00}",
                $"{1e6 * withSeeding / runs[0].Steps:0.00}"
            );
        }
    }

    private static Times Run(string tool)
    {
        using var folder = new TemporaryFolder();
        double Seconds(string environment, int horizon, string name)
        {
            string[] arguments = [environment, "--python", Python, .. $"{Options} --horizon {horizon} --out {name}".Split()];
            return double.Parse(Child([Python, "-c", Timer, folder.Path, "dotnet", tool, "explore", .. arguments]).Output);
        }

        // A run with one observation has no episodes, so it is all start.
        double Exploring(string environment, string name) =>
            -Seconds(environment, 1, $"{name}-start") + Seconds(environment, Horizon, name);

        JsonNode Read(string file) => JsonNode.Parse(File.ReadAllText(folder[file]));

        folder.Write("lake.py", SampledLake);
        double all = Exploring("gym:lake:make", "gym");
        double learning = Exploring(Path.Combine(Repository, "samples", "models", "frozen-lake.json"), "model");
        JsonNode sampled = Read("inside.json");
        (double inside, double seeding) = ((double)sampled[0], (double)sampled[1]);
        return new((long)Read("gym/summary.json")["steps"], inside, learning, seeding, all - inside - learning - seeding);
    }

    private sealed record Times(long Steps, double Environment, double Learning, double Seeding, double Overhead);
}
