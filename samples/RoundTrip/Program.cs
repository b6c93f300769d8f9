// Two-context regression, solved by RegToRL, by PCE, by two-context regression.
using Microsoft.Extensions.DependencyInjection;
using Oracles;
using Oracles.DependencyInjection;
using Oracles.Metering;
using Oracles.Simulation;
using Oracles.Testing;
using static System.FormattableString;

using ServiceProvider services = new ServiceCollection()
    .AddOracles<RealVector>(stack => stack.AddLinearDecoder(states: 3).AddPce().AddRegToRL(states: 3).WithMeter())
    .BuildServiceProvider();
var regression = services.GetRequiredService<ITwoContextRegression<Augmented<RealVector>>>();

// Three hidden states behind noisy vectors. The label's mean depends on both contexts, and on neither alone.
VectorEmission vectors = Emission.OneHot(16).WithNoise(0.1).WithRotation(seed: 0);
var problem = Problems.TwoContext(
    Emission.From((step, state, random) => Augmented.Of(vectors.Emit(step, state, random))),
    states: 3,
    seed: 0
);
var predictor = regression.Fit(problem.Sample(500_000, seed: 0), new OracleContext { Seed = 0 });

Console.WriteLine($"{"layer",-24} {"calls",6} {"samples",12} {"episodes",12} {"resets",7}");
foreach (LayerCost layer in services.GetRequiredService<CostMeter>().Layers.Reverse())
{
    Console.WriteLine(
        Invariant(
            $"{layer.Name,-24} {layer.Calls,6} {layer.Samples,12:N0} {layer.Drawn.Episodes,12:N0} {layer.Drawn.Resets,7}"
        )
    );
}

Console.WriteLine(Invariant($"best error when ignoring a context: {problem.ErrorIgnoringAContext:0.0000}"));
Console.WriteLine(Invariant($"excess error: {problem.ExcessError(predictor, seed: 0):0.0000}"));
