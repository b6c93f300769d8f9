using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>Success rates with default options, on seeds that nothing was tuned on: the same runs as the tool's.</summary>
internal static class Accuracy
{
    public static IEnumerable<int> Seeds(int count) => Enumerable.Range(2000, count);

    public static ExplorationResult<RealVector> Explore(
        BlockMdp<RealVector> mdp,
        long? budget,
        OracleContext context,
        string method = "PCE",
        int? states = null
    )
    {
        var request = new ExplorationRequest { States = states ?? mdp.Model.StateCount, Episodes = budget };
        IResetRewardFreeRL<RealVector> explorer = method switch
        {
            "PCR" => new Pcr<RealVector>(new LinearDecoderRegression(request.States)),
            "PPE" => new Ppe<RealVector>(new LinearDecoderRegression(request.States)),
            "PCE, neural" => new Pce<RealVector>(new NeuralRegression(request.States)),
            "PCE, printed" => new Pce<RealVector>(new LinearDecoderRegression(request.States), new PrintedSetting()),
            "PCR, printed" => new Pcr<RealVector>(new LinearDecoderRegression(request.States), new PrintedSetting()),
            _ => new Pce<RealVector>(new LinearDecoderRegression(request.States)),
        };
        return explorer.Explore(mdp, request, context);
    }

    public static void Lock()
    {
        Header();
        Trials("H = 25", seed => CombinationLock.Create(25, seed), "PCE", 25_000);
        Trials("H = 25, bound of 6 states", seed => CombinationLock.Create(25, seed), "PCE", 25_000, states: 6);
        Trials("H = 25", seed => CombinationLock.Create(25, seed), "PCR", 50_000);
        foreach (long? budget in new long?[] { null, 50_000, 20_000, 15_000, 12_000, 10_000, 8000, 6000, 4000 })
        {
            Trials("H = 100", seed => CombinationLock.Create(100, seed), "PCE", budget, seeds: 20);
        }

        Trials("H = 100", seed => CombinationLock.Create(100, seed), "PCR", 100_000);
        Trials("H = 500", seed => CombinationLock.Create(500, seed), "PCE", 200_000, seeds: 2);
        var uniform = new PolicyCover<RealVector>(
            Enumerable.Repeat<IPolicy<RealVector>[]>([Policy.Uniform<RealVector>(10)], 100)
        );
        double[] floor = [.. Seeds(20).Select(seed => CoverEvaluation.Of(uniform, CombinationLock.Create(100, seed)).Gap)];
        Row("H = 100", "uniform play", "", "", $"{floor.Count(gap => gap <= 0.05)} of 20", $"{floor.Max():0.000}", "", "");

        double least = Seeds(10)
            .Min(seed =>
            {
                (BlockMdp<RealVector> mdp, OracleContext context) = (CombinationLock.Create(100, seed), new() { Seed = seed });
                return Return(
                    mdp,
                    Explore(mdp, 8000, context).Planner.Plan(context).Policy,
                    context.Seed.Split("return").CreateStream()
                );
            });
        Console.WriteLine(
            $"\nReward-directed, H = 100, 8,000 episodes: the least mean return over 10 seeds, in 1,000 episodes each, is {least:0.000}."
        );
    }

    public static void Cases()
    {
        (string Name, long Budget)[] cases =
        [
            ("tiny", 3000),
            ("rare-state", 20_000),
            ("lock-distractors", 50_000),
            ("random", 80_000),
            ("random-distractors", 100_000),
            ("frozen-lake", 100_000),
            ("frozen-lake-noisy", 100_000),
        ];
        Header();
        Array.ForEach(cases, each => Trials(each.Name, Model(each.Name), "PCE", each.Budget));
        Array.ForEach(cases, each => Trials(each.Name, Model(each.Name), "PCR", 2 * each.Budget));
        Trials("random", Model("random"), "PCE", null);
        Trials("tiny", Model("tiny"), "PCE, printed", null);
        Trials("tiny", Model("tiny"), "PCR, printed", null);
    }

    public static void Rooms()
    {
        Header();
        Array.ForEach([27_000, 40_000, 80_000, 200_000], budget => Trials("rooms", Model("rooms"), "PCE", budget));
    }

    public static void OtherNoise()
    {
        Header();
        foreach (string noise in Noises.Names)
        {
            Trials(
                $"Lock, H = 25, {noise}",
                seed => CombinationLock.Create(25, seed, new Noises(noise, 3, seed)),
                "PCE",
                10_000,
                5
            );
            Trials(
                $"40 locks, {noise}",
                seed => new(SmallDifferences.ManyLocks(40, seed), new Noises(noise, 41, seed)),
                "PCE",
                20_000,
                5
            );
        }

        foreach (string method in new[] { "PCE", "PCR", "PPE" })
        {
            Trials(
                "100 locks after one, exact",
                seed => new(SmallDifferences.ManyLocks(100, seed, before: 2), Emission.OneHot(101)),
                method,
                60_000,
                5
            );
        }

        VectorEmission distracted = Emission.OneHot(7).WithDistractors(6).WithNoise(0.1);
        foreach (string method in new[] { "PCE", "PPE" })
        {
            Trials(
                "Leak, H = 10, distractors",
                seed => new(SmallDifferences.Leak(10, seed), distracted.WithRotation(seed)),
                method,
                30_000
            );
        }
    }

    public static void Distractors()
    {
        Header();
        Trials("One good chain, H = 100", seed => ExogenousLocks.Chain(100, 100, seed), "PPE", 150_000);
        Trials("One good chain, H = 100", seed => ExogenousLocks.Chain(100, 100, seed), "PPE", 50_000, seeds: 3);
        Trials("The usual lock, H = 25", seed => ExogenousLocks.Usual(25, 100, seed), "PPE", 100_000);
    }

    public static void Images()
    {
        static string Room(int side) => "S" + string.Join('\n', Enumerable.Repeat(new string('.', side), side))[1..];
        Header();
        Trials("5 × 5 in 20 × 20 × 3, H = 9", _ => GridWorld.CreateImages(Room(5), 9, 20), "PPE", 40_000);
        Trials("7 × 7 in 56 × 56 × 3, H = 10", _ => GridWorld.CreateImages(Room(7), 10, 56), "PPE", 50_000, seeds: 3);
        using var process = System.Diagnostics.Process.GetCurrentProcess();
        Console.WriteLine($"\nPeak memory of the process, judging included: {process.PeakWorkingSet64 / 1e9:0.0} GB.");
    }

    public static void Neural()
    {
        static BlockMdp<RealVector> Blobs(int seed) =>
            CombinationLock.Create(10, seed, new Xor().WithDistractors(8).WithNoise(0.1).WithRotation(seed));
        Header();
        Trials("XOR lock, H = 10", Blobs, "PCE, neural", 50_000, seeds: 5);
        Trials("XOR lock, H = 10", Blobs, "PCE", 50_000);
    }

    public static Func<int, BlockMdp<RealVector>> Model(string name) =>
        _ => ModelFile.Load(Path.Combine(Repository, "samples", "models", name + ".json"));

    public static void Header() => Head("Model", "Method", "Budget", "Drawn", "Gap ≤ 0.05", "Worst gap", "Warned", "CPU s");

    public static void Trials(
        string name,
        Func<int, BlockMdp<RealVector>> model,
        string method,
        long? budget,
        int seeds = 10,
        int? states = null
    )
    {
        (long Drawn, double Gap, bool Warned, double Seconds)[] runs =
        [
            .. Seeds(seeds)
                .Select(seed =>
                {
                    (BlockMdp<RealVector> mdp, OracleContext context) = (model(seed), new() { Seed = seed, Threads = 1 });
                    (ExplorationResult<RealVector> result, double seconds) = Charged(() =>
                        Explore(mdp, budget, context, method, states)
                    );
                    return (
                        result.Cost.Queries,
                        CoverEvaluation.Of(result.Cover, mdp, context).Gap,
                        result.Warnings.Count > 0,
                        seconds
                    );
                }),
        ];
        int silent = runs.Count(run => run.Gap > 0.05 && !run.Warned);
        Row(
            name,
            method,
            budget is null ? "none" : $"{budget:N0}",
            $"{runs.Average(run => run.Drawn):N0}",
            $"{runs.Count(run => run.Gap <= 0.05)} of {seeds}",
            $"{runs.Max(run => run.Gap):0.000}",
            runs.Count(run => run.Warned) + (silent > 0 ? $"; {silent} failed unwarned" : ""),
            $"{runs.Median(run => run.Seconds):0.00}"
        );
    }

    private static double Return(BlockMdp<RealVector> mdp, IPolicy<RealVector> policy, RandomStream random)
    {
        int[] actions = new int[1000];
        using IEpisodeBatch<RealVector> batch = mdp.StartBatch(actions.Length, random);
        return Enumerable
            .Range(1, mdp.Horizon - 1)
            .Sum(step =>
            {
                policy.Act(step, batch.Observations, actions, random);
                batch.Step(actions);
                return batch.Rewards.ToArray().Average();
            });
    }
}
