// Section 5 of the paper at a size that runs: regression on the hard family is easy, and exploring its lock need not be.
// This illustrates the theorem and proves nothing. Usage: Separation [PLOT.svg]
using Oracles;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;
using static System.FormattableString;

// 1. On the lift the state is a halfspace, so labels that depend on it alone can be learned.
var stacks = new InterleavedStacks(dimension: 2, Trials.Degree(2), seed: 0);
var lift = new VeroneseLift(dimension: 2, Trials.Degree(2));
double[] InState(int state, RandomStream random) =>
    stacks.Sample(state, random) is var point && stacks.Classify(point) == state ? lift.Apply(point) : InState(state, random);
var problem = new OneContextProblem<double[]>(Emission.From((_, state, random) => InState(state, random)), means: [0.1, 0.9]);
double error = problem.ExcessError(
    new Relabelling<double[]>(new HalfspaceLearner(), gridSize: 3).Fit(problem.Sample(40_000, seed: 0), new()),
    seed: 0
);
Console.WriteLine(
    Invariant(
        $"Halfspace regression on the lift (t = 2, {lift.Size} monomials): excess error {error:0.0000}; a constant has 0.1600.\n"
    )
);

// 2 and 3. PCR at one budget, on a true Block MDP and on the hard lock.
int[] dimensions = [1, 2, 3, 4, 8, 16];
(string Name, int MostDimension, Func<HardLock, int, Seed, Outcome> Measure)[] rows =
[
    ("best policy", 16, (hard, _, seed) => Trials.Best(hard.Unlifted(), seed)),
    ("chance", 16, (hard, _, seed) => Trials.Chance(hard.Unlifted(), seed)),
    ("true Block MDP, linear", 16, (hard, dimension, seed) =>
        Trials.OnFloats(Trials.BlockLock(hard, dimension), new LinearDecoderRegression(2), seed)
    ),
    ("lifted, halfspace", 2, (hard, _, seed) =>
        Trials.Explore(hard.Lifted(), point => point, new Relabelling<double[]>(new HalfspaceLearner(), gridSize: 3), seed)
    ),
    ("lifted, linear", 3, (hard, _, seed) => Trials.OnFloats(hard.Lifted(), new LinearDecoderRegression(2), seed)),
    ("unlifted*, neural", 16, (hard, _, seed) =>
        Trials.OnFloats(hard.Unlifted(), new NeuralRegression(2, trainingSteps: 600), seed)
    ),
    ("unlifted*, linear", 16, (hard, _, seed) => Trials.OnFloats(hard.Unlifted(), new LinearDecoderRegression(2), seed)),
];

Console.WriteLine(
    Invariant(
        $"Chance of ending in state 1: H = {Trials.Horizon}, PCR with {Trials.Budget:N0} episodes and resets, mean of seeds 0 to {Trials.Seeds - 1}.\n"
    )
);
void Row(string name, IEnumerable<object> cells) =>
    Console.WriteLine($"| {name,-22} | {string.Join(" | ", cells.Select(cell => $"{cell,5}"))} |");

Row("t", dimensions.Cast<object>());
Console.WriteLine($"|---|{string.Concat(dimensions.Select(_ => "---|"))}");
Row("degree", dimensions.Select(Trials.Degree).Cast<object>());
var curves = new List<(string Name, double[] Values)>();
foreach ((string name, int most, var measure) in rows)
{
    Outcome[] Runs(int dimension) =>
        [
            .. Enumerable
                .Range(0, Trials.Seeds)
                .Select(seed => measure(new(Trials.Horizon, dimension, Trials.Degree(dimension), seed), dimension, seed)),
        ];
    Outcome[] means =
    [
        .. dimensions
            .Where(dimension => dimension <= most)
            .Select(Runs)
            .Select(runs => new Outcome(runs.Average(run => run.Reach), runs.Any(run => run.IsSilentMiss))),
    ];
    string[] cells = Array.ConvertAll(means, mean => Invariant($"{mean.Reach:0.00}{(mean.IsSilentMiss ? "!" : "")}"));
    Row(name, dimensions.Select((_, index) => cells.ElementAtOrDefault(index) ?? ""));
    curves.Add((name, Array.ConvertAll(means, mean => mean.Reach)));
}

string path = args is [string given] ? given : "separation.svg";
File.WriteAllText(path, Plot.Svg(dimensions, curves));
Console.WriteLine("\n* Without the lift no halfspace decodes the state, so the oracle is also misspecified.");
Console.WriteLine("! A run lost more than its tolerance, and gave no warning.");
Console.WriteLine($"Blank cells are lifts too large to run here.\nPlot: {path}");
