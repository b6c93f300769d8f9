using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Trainers.LightGbm;
using Oracles.Exploration;
using Oracles.MLNet;
using Oracles.Simulation;
using Oracles.Testing;

namespace Oracles.Tests.MLNet;

public sealed class MLNetRegressionTests
{
    private static readonly VectorEmission Plain = Emission.OneHot(3).WithNoise(0.1);

    [LightGbmFact]
    public void LightGbm_keeps_both_contracts()
    {
        var options = new CheckOptions
        {
            Trials = 5,
            Samples = 4000,
            Context = new() { Epsilon = 0.02 },
        };
        ContractCheck.OneContext(Trees(leaves: 4, iterations: 10), Problems.OneContext(Plain, 3, 0), options).ThrowIfFailed();
        ContractCheck.TwoContext(Trees(leaves: 12, iterations: 12), Problems.TwoContext(Plain, 3, 0), options).ThrowIfFailed();
    }

    [LightGbmFact]
    public void PCR_over_LightGbm_opens_a_lock()
    {
        BlockMdp<RealVector> mdp = CombinationLock.Create(4, 0, Plain);
        new Pcr<RealVector>(Trees(leaves: 2, iterations: 4), new PracticalSetting { TestObservationsPerState = 4 })
            .Explore(mdp, new() { States = 3, Episodes = 9000 }, new())
            .Gap(mdp)
            .Should()
            .BeLessThanOrEqualTo(0.05);
    }

    [Fact]
    public void A_managed_trainer_keeps_the_one_context_contract() =>
        ContractCheck
            .OneContext(
                new MLNetRegression(ml =>
                    ml.Regression.Trainers.OnlineGradientDescent(learningRate: 0.01f, numberOfIterations: 5)
                ),
                Problems.OneContext(Plain, 3, 0),
                new() { Trials = 5 }
            )
            .ThrowIfFailed();

    private static MLNetRegression Trees(int leaves, int iterations) =>
        new(ml =>
            ml.Regression.Trainers.LightGbm(
                new LightGbmRegressionTrainer.Options
                {
                    NumberOfLeaves = leaves,
                    NumberOfIterations = iterations,
                    LearningRate = 2.4 / iterations,
                    MinimumExampleCountPerLeaf = 40,
                    NumberOfThreads = 1,
                }
            )
        );
}

public sealed class LightGbmFactAttribute : FactAttribute
{
    public LightGbmFactAttribute() =>
        Skip = NativeLibrary.TryLoad("lib_lightgbm", typeof(LightGbmRegressionTrainer).Assembly, null, out _)
            ? null
            : "needs LightGBM's native library, and libgomp1 on Linux";
}
