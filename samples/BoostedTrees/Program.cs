// PCR over gradient-boosted trees. LightGBM needs the system's OpenMP library (libgomp1 on Debian).
using Microsoft.ML;
using Microsoft.ML.Trainers.LightGbm;
using Oracles;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.MLNet;
using Oracles.Simulation;

// A few stumps: PCR's labels are rare events, and deeper trees would fit their noise.
var trees = new MLNetRegression(ml =>
    ml.Regression.Trainers.LightGbm(
        new LightGbmRegressionTrainer.Options
        {
            NumberOfIterations = 4,
            LearningRate = 0.6,
            NumberOfLeaves = 2,
            MinimumExampleCountPerLeaf = 40,
            NumberOfThreads = 1,
        }
    )
);

long seed = args is [string given] ? long.Parse(given, provider: null) : 0;
BlockMdp<RealVector> environment = CombinationLock.Create(horizon: 10, seed, Emission.OneHot(8).WithNoise(0.1));
var explorer = new Pcr<RealVector>(trees, new PracticalSetting { TestObservationsPerState = 4 });
var result = explorer.Explore(environment, new() { States = 3, Episodes = 30_000 }, new() { Seed = seed });
Console.WriteLine(
    $"gap {CoverEvaluation.Of(result.Cover, environment).Gap:0.000} from {result.Cost.Queries} episodes and resets, {result.Warnings.Count} warnings"
);
