using Oracles.Exploration;
using Oracles.Reductions;
using Oracles.Regression;
using Oracles.Simulation;
using Oracles.Testing;
using static Oracles.Benchmarks.Measure;

namespace Oracles.Benchmarks;

/// <summary>Excess squared error on fresh data, over ten seeds.</summary>
internal static class Regressions
{
    public static void Reductions()
    {
        VectorEmission vectors = Emission.OneHot(16).WithNoise(0.1).WithRotation(0);
        var augmented = Emission.From((step, state, random) => Augmented.Of(vectors.Emit(step, state, random)));
        var pce = new Pce<Augmented<RealVector>>(new TwoAug<RealVector>(new LinearDecoderRegression(3)));
        var pcr = new Pcr<Augmented<RealVector>>(new OneAug<RealVector>(new LinearDecoderRegression(3)));

        Header();
        Trials("OneRed over PCE", 100_000, 0.01, (samples, context) =>
            Error(Problems.OneContext(vectors, 3, context.Seed), new OneRed<RealVector>(pce, 3), samples, context)
        );
        Trials("NoiselessOneRed over PCR", 100_000, 0.01, (samples, context) =>
            Error(Problems.Noiseless(vectors, 3, context.Seed), new NoiselessOneRed<RealVector>(pcr, 3), samples, context)
        );
        Trials("TwoRed over PCE", 500_000, 0.02, (samples, context) =>
            Error(Problems.TwoContext(vectors, 3, context.Seed), new TwoRed<RealVector>(pce, 3), samples, context)
        );
        Trials("RegToRL over PCE", 500_000, 0.02, (samples, context) =>
            Error(Problems.TwoContext(augmented, 3, context.Seed), new RegToRL<RealVector>(pce, 3), samples, context)
        );
        Console.WriteLine(
            $"\nThe best predictor that ignores a context has {Problems.TwoContext(vectors, 3, 0).ErrorIgnoringAContext:0.000}."
        );
    }

    public static void Halfspace()
    {
        Header();
        foreach (bool skewed in new[] { false, true })
        {
            foreach (double[] means in new double[][] { [0.1, 0.4], [0.9, 0.5], [0.3, 0.7], [0.5, 0.5] })
            {
                Trials($"{(skewed ? "Skewed" : "Gaussian")}, means {means[0]} and {means[1]}", 50_000, 0.01, (samples, context) =>
                    Error(
                        Halfspaces.Problem(means, skewed, context.Seed),
                        new Relabelling<double[]>(new HalfspaceLearner()),
                        samples,
                        context
                    )
                );
            }
        }
    }

    // Every one-context oracle is a noiseless one too, and fits the same way under either name.
    private static double Error<T>(
        OneContextProblem<T> problem,
        INoiselessRegression<T> oracle,
        int samples,
        OracleContext context
    ) => problem.ExcessError(oracle.FitNoiseless(problem.Sample(samples, context.Seed), context), context.Seed);

    private static double Error<T>(
        TwoContextProblem<T> problem,
        ITwoContextRegression<T> oracle,
        int samples,
        OracleContext context
    ) => problem.ExcessError(oracle.Fit(problem.Sample(samples, context.Seed), context), context.Seed);

    private static void Header() => Head("Problem", "Samples", "Target", "Met", "Median error", "Worst error", "CPU s");

    private static void Trials(string name, int samples, double target, Func<int, OracleContext, double> error)
    {
        (double Error, double Seconds)[] runs =
        [
            .. Accuracy.Seeds(10).Select(seed => Charged(() => error(samples, new() { Seed = seed, Threads = 1 }))),
        ];
        Row(
            name,
            $"{samples:N0}",
            target,
            $"{runs.Count(run => run.Error <= target)} of 10",
            $"{runs.Median(run => run.Error):0.0000}",
            $"{runs.Max(run => run.Error):0.0000}",
            $"{runs.Median(run => run.Seconds):0.0}"
        );
    }
}
