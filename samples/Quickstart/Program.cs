using Oracles;
using Oracles.Evaluation;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Simulation;

// Random play opens this lock once in 10^24 episodes.
BlockMdp<RealVector> environment = CombinationLock.Create(horizon: 25, seed: 0);

var explorer = new Pce<RealVector>(new LinearDecoderRegression(states: 3));
var request = new ExplorationRequest { States = 3, Episodes = 25_000 };
ExplorationResult<RealVector> result = explorer.Explore(environment, request, new OracleContext { Seed = 0 });

// The gap is the most by which the cover falls short of the best way to reach any hidden state.
double gap = CoverEvaluation.Of(result.Cover, environment).Gap;
Console.WriteLine($"{result.Cover.Policies.Count} policies from {result.Cost.Episodes} episodes, gap {gap:0.000}");
