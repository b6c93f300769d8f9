using static System.FormattableString;

namespace Oracles.Testing;

/// <summary>
/// The checks of a regression oracle. A one-context oracle is seen as one that has no use for the second context.
/// </summary>
internal sealed class RegressionChecks<T>(TwoContextProblem<T> problem, CheckOptions options, bool hasSecond)
{
    private const int Probes = 200;

    // Batched and single products may round differently.
    private const double Rounding = 1e-5;

    private readonly OracleContext _context = options.Context;
    private readonly TwoContextData<T> _probes = problem.Sample(Probes, options.Context.Seed.Split("probes"));

    public required Func<TwoContextData<T>, OracleContext, IPairPredictor<T>> Fit { get; init; }

    public Func<TwoContextData<T>[], OracleContext, (int Outputs, Action<T, T, double[]> Predict)>? FitJointly { get; init; }

    private IPairPredictor<T> Fitted => field ??= FitTo(problem, _context);

    public ContractReport Run()
    {
        var report = new ContractReport();
        report.Check("range", Range);
        report.Check("batch", BatchEqualsSingle);
        report.Check("threads", Threads);
        report.Check("seed", Repeatable);
        report.Check("state", Stateless);
        report.Check("buffer", OwnsItsMemory);
        report.Check("inputs", InputsUnchanged);
        report.Check("constant", ConstantContexts);
        if (FitJointly is not null)
        {
            report.Check("joint", Joint);
        }

        report.CheckAccuracy(options, "excess error", trial => Error(problem, trial), Diagnose);
        return report;
    }

    private static bool Differ(double[] left, double[] right) =>
        left.Zip(right).Any(pair => Math.Abs(pair.First - pair.Second) > Rounding);

    private static string Contents(TwoContextData<T> data) =>
        Snapshot.Of(
            new object[]
            {
                data.Labels.ToArray(),
                data.First[..Math.Min(data.Count, 5000)].ToArray(),
                data.Second[..Math.Min(data.Count, 5000)].ToArray(),
            }
        );

    private IPairPredictor<T> FitTo(TwoContextProblem<T> source, OracleContext context) =>
        Fit(source.Sample(options.Samples, context.Seed), context);

    private double Error(TwoContextProblem<T> source, OracleContext context) =>
        source.ExcessError(FitTo(source, context), context.Seed);

    private double[] Predict(IPairPredictor<T> predictor)
    {
        double[] predictions = [.. Enumerable.Repeat(double.NaN, Probes)];
        predictor.Predict(_probes.First.Span, _probes.Second.Span, predictions);
        return predictions;
    }

    private string? Range() =>
        Predict(Fitted)
            .Where(value => value is not (>= 0 and <= 1))
            .Select(value =>
                Invariant($"it predicted {value}, outside [0, 1]. Clamp the predictions, and write one for every context.")
            )
            .FirstOrDefault();

    private string? BatchEqualsSingle() =>
        Differ(
            Predict(Fitted),
            [
                .. Enumerable
                    .Range(0, Probes)
                    .Select(probe => Fitted.Predict(_probes.First.Span[probe], _probes.Second.Span[probe])),
            ]
        )
            ? "a context got one prediction alone and another in a batch. Does the predictor normalise by the batch, or draw random numbers?"
            : null;

    private string? Threads()
    {
        const int Repeats = 40;
        double[] expected = Predict(Fitted);
        bool[] differed = new bool[2];
        using var start = new Barrier(differed.Length);
        Task.WaitAll(
            Enumerable
                .Range(0, differed.Length)
                .Select(thread =>
                    Task.Factory.StartNew(
                        () =>
                        {
                            start.SignalAndWait();
                            differed[thread] = Enumerable.Range(0, Repeats).Any(_ => Differ(expected, Predict(Fitted)));
                        },
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                )
        );
        return differed.Contains(true)
            ? "predictions changed when two threads asked at once. Does the predictor keep a scratch buffer?"
            : null;
    }

    private string? Repeatable() =>
        Differ(Predict(FitTo(problem, _context)), Predict(FitTo(problem, _context with { Threads = 1 })))
            ? "the same data and seed gave two different predictors. Take all randomness from context.Seed, and keep nothing between fits."
            : null;

    private string? Stateless()
    {
        double[] before = Predict(FitTo(problem, _context));
        FitTo(problem.Flipped(), _context.Split("other"));
        return Differ(before, Predict(FitTo(problem, _context)))
            ? "a fit gave another predictor after an unrelated fit. Does the oracle keep state between fits?"
            : null;
    }

    private string? OwnsItsMemory()
    {
        IPairPredictor<T> predictor = FitTo(problem, _context);
        double[] before = Predict(predictor);
        FitTo(problem.Flipped(), _context.Split("other"));
        return Differ(before, Predict(predictor))
            ? "a predictor changed when the oracle was fitted again. Does the oracle reuse its buffer?"
            : null;
    }

    private string? InputsUnchanged()
    {
        TwoContextData<T> data = problem.Sample(options.Samples, _context.Seed);
        string before = Contents(data);
        Fit(data, _context).Predict(data.First.Span, data.Second.Span, new double[data.Count]);
        return before != Contents(data)
            ? "fitting or predicting changed the data that it was given. Copy before you sort or normalise."
            : null;
    }

    private string? ConstantContexts()
    {
        foreach (bool first in hasSecond ? [true, false] : new[] { true })
        {
            TwoContextProblem<T> constant = problem.WithConstant(first, _context.Seed);
            if (Misses(context => Error(constant, context), control: context => Error(problem, context)) is double error)
            {
                return Invariant(
                    $"the excess error was {error:0.####} when every sample had the same {(!hasSecond ? "" : first ? "first " : "second ")}context, as in OneTwo and TwoAug. Does the oracle divide by a variance?"
                );
            }
        }

        return null;
    }

    private string? Joint()
    {
        TwoContextProblem<T>[] problems = [problem, problem.Flipped()];
        TwoContextData<T> Data(int index, OracleContext context) =>
            problems[index].Sample(options.Samples, context.Seed.Split("joint", index));
        double Worst(Func<int, IPairPredictor<T>> predictor, OracleContext context) =>
            problems.Select((each, index) => each.ExcessError(predictor(index), context.Seed)).Max();

        // What the default joint fit does.
        double Apart(OracleContext context) =>
            Worst(index => Fit(Data(index, context), context.Split("dataset", index)), context);
        double Together(OracleContext context)
        {
            (int outputs, Action<T, T, double[]> predict) = FitJointly!([Data(0, context), Data(1, context)], context);
            double Output(T first, T second, int index)
            {
                double[] row = new double[outputs];
                predict(first, second, row);
                return row[index];
            }

            return outputs != problems.Length
                ? throw new ContractViolationException($"A joint fit of {problems.Length} datasets has {outputs} outputs.")
                : Worst(index => Predictor.FromPair<T>((first, second) => Output(first, second, index)), context);
        }

        double? error = Misses(Together, control: Apart);
        return error is null
            ? null
            : Invariant($"a joint fit of two datasets had excess error {error:0.####}. Output k must belong to dataset k.");
    }

    // A sound oracle may miss once, with probability δ; three misses in a row are a fault. An error that an ordinary fit comes
    // near to as well is no fault of the case in hand, and is left to the accuracy check.
    private double? Misses(Func<OracleContext, double> error, Func<OracleContext, double> control)
    {
        const double Near = 2;
        double last = 0;
        return Enumerable
            .Range(0, 3)
            .Select(attempt => _context.Split("attempt", attempt))
            .Any(context => (last = error(context)) <= _context.Epsilon || last <= Near * control(context))
            ? null
            : last;
    }

    private string Diagnose()
    {
        T[] first = _probes.First.ToArray();
        T[] second = _probes.Second.ToArray();
        bool Ignores(Func<int, double> predict) =>
            Enumerable.Range(0, Probes).Select(predict).ToArray() is var values && values.Max() - values.Min() <= Rounding;
        return Ignores(probe => Fitted.Predict(first[probe], second[0]))
                ? $"Its predictor ignores the {(hasSecond ? "first " : "")}context."
            : hasSecond && Ignores(probe => Fitted.Predict(first[0], second[probe])) ? "Its predictor ignores the second context."
            : $"It may need more than {options.Samples} samples, or be unable to decode these contexts.";
    }
}
