// Your own environment: checked, explored, saved, and then used to plan for a reward.
using Oracles;
using Oracles.Exploration;
using Oracles.Regression;
using Oracles.Storage;
using Oracles.Testing;

var corridor = new Corridor();
ContractCheck.Environment(corridor).ThrowIfFailed();

var context = new OracleContext { Seed = 1 };
var result = new Pce<RealVector>(new LinearDecoderRegression(states: 5)).Explore(corridor, new() { States = 5 }, context);
Console.WriteLine($"{result.Cost.Episodes} episodes, {result.Warnings.Count} warnings");

string path = Path.GetTempFileName();
CoverFile.Save(result.Cover, path);
PolicyCover<RealVector> cover = CoverFile.Load<RealVector>(path);
Console.WriteLine($"{cover[6].Count} policies for the last step");
File.Delete(path);

// One point for each step spent in the last room, which steps 5 and 6 can be. No new episodes are drawn.
RewardPlan<RealVector> plan = result.Planner!.Plan((step, observation, action) => observation[0] > 3.5 ? 1 : 0, context);
Console.WriteLine($"predicted return {plan.PredictedReturn:0.00}");
