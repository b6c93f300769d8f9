// Your own learner: checked against its contract, then wired in through DI.
using Microsoft.Extensions.DependencyInjection;
using Oracles;
using Oracles.DependencyInjection;
using Oracles.Evaluation;
using Oracles.Simulation;
using Oracles.Testing;

VectorEmission emission = Emission.OneHot(3).WithNoise(0.1);
ContractReport report = ContractCheck.TwoContext(new LargestCoordinate(), Problems.TwoContext(emission, states: 3, seed: 0));
report.ThrowIfFailed();
Console.WriteLine(report);
ContractCheck.ForPce(new LargestCoordinate(), emission, states: 3).ThrowIfFailed();

using ServiceProvider services = new ServiceCollection()
    .AddOracles<RealVector>(stack => stack.Add<LargestCoordinate>().AddPce())
    .BuildServiceProvider();
var explorer = services.GetRequiredService<IRewardFreeRL<RealVector>>();

BlockMdp<RealVector> environment = CombinationLock.Create(horizon: 10, seed: 0, emission);
var result = explorer.Explore(environment, new() { States = 3, Episodes = 5_000 }, new());
Console.WriteLine($"gap {CoverEvaluation.Of(result.Cover, environment).Gap:0.000}");
