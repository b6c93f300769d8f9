using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Oracles.Testing;

/// <summary>A check that failed.</summary>
/// <param name="Check">Its short name, such as <c>range</c>.</param>
/// <param name="Message">What was seen, and the likely cause.</param>
public sealed record ContractFailure(string Check, string Message);

/// <summary>The outcome of checking one oracle, explorer or environment.</summary>
public sealed class ContractReport
{
    private readonly List<ContractFailure> _failures = [];
    private int _checks;
    private string? _accuracy;

    internal ContractReport() { }

    /// <summary>The checks that failed.</summary>
    public IReadOnlyList<ContractFailure> Failures => _failures;

    /// <summary>Whether none did.</summary>
    public bool Passed => _failures.Count == 0;

    /// <summary>Fails the calling test, in any test framework, with all that is wrong.</summary>
    /// <exception cref="ContractViolationException">A check failed.</exception>
    public void ThrowIfFailed()
    {
        if (!Passed)
        {
            throw new ContractViolationException(ToString());
        }
    }

    /// <summary>The count of checks passed, the confidence that the trials give, and a line for each failure.</summary>
    public override string ToString() =>
        string.Join(
            Environment.NewLine,
            _failures
                .Select(failure => $"- {failure.Check}: {failure.Message}")
                .Prepend($"{_checks - _failures.Count} of {_checks} checks passed. {_accuracy}".TrimEnd())
        );

    /// <summary>Runs a check that returns what is wrong, or null. An exception from the subject is a failure too.</summary>
    internal void Check(string name, Func<string?> check)
    {
        string? fault;
        try
        {
            fault = check();
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            fault = $"it threw {exception.GetType().Name}: {exception.Message}";
        }

        _checks++;
        if (fault is not null)
        {
            _failures.Add(new(name, fault));
        }
    }

    /// <summary>An exact binomial test that the error passes ε with probability at most δ.</summary>
    internal void CheckAccuracy(CheckOptions options, string measure, Func<OracleContext, double> error, Func<string> hint)
    {
        OracleContext context = options.Context;
        int trials = options.Trials;
        if (Math.Pow(context.Delta, trials) >= 1 - options.Confidence)
        {
            throw new ArgumentException(
                Invariant(
                    $"With {trials} trials the accuracy check could never fail at confidence {options.Confidence}; use more."
                ),
                nameof(options)
            );
        }

        Check("accuracy", () =>
        {
            double[] errors = [.. Enumerable.Range(0, trials).Select(trial => error(context.Split("trial", trial)))];
            int misses = errors.Count(value => !(value <= context.Epsilon));
            double bound = misses == trials ? 1 : Beta.InvCDF(misses + 1, trials - misses, options.Confidence);
            _accuracy = Invariant(
                $"The {measure} was above {context.Epsilon} in {misses} of {trials} trials, so with {options.Confidence * 100:0.####}% confidence that happens with probability at most {bound:0.###}."
            );
            return misses > 0 && 1 - Binomial.CDF(context.Delta, trials, misses - 1) < 1 - options.Confidence
                ? Invariant(
                    $"{misses} misses in {trials} trials are too many for delta = {context.Delta}; the mean {measure} was {errors.Average():0.####}. {hint()}"
                )
                : null;
        });
    }
}
