// PCR over gradient-boosted trees. LightGBM needs the system's OpenMP library (libgomp1 on Debian).
using Microsoft.ML;
using Microsoft.ML.Trainers.LightGbm;
using Oracles;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.MLNet;
using Oracles.Simulation;

var trees = new MLNetRegression(ml => ml.Regression.Trainers.LightGbm(new LightGbmRegressionTrainer.Options
{
    NumberOfIterations = 10,
    LearningRate = 0.4,
    NumberOfLeaves = 3,
    MinimumExampleCountPerLeaf = 15,
    NumberOfThreads = 1,
}));

long seed = args is [string given] ? long.Parse(given, provider: null) : 0;
BlockMdp<RealVector> environment = CombinationLock.Create(horizon: 10, seed, Emission.OneHot(8).WithNoise(0.1));
var result = new Pcr<RealVector>(trees).Explore(environment, new() { States = 3, Episodes = 50_000 }, new() { Seed = seed });
Console.WriteLine($"gap {CoverEvaluation.Of(result.Cover, environment).Gap:0.000} from {result.Cost.Queries} episodes and resets, {result.Warnings.Count} warnings");
