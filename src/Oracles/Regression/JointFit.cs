using Oracles.Numerics;
using static System.FormattableString;

namespace Oracles;

/// <summary>The default joint fit: one call of Fit for each dataset.</summary>
internal static class JointFit
{
    public static TPredictor[] Loop<TData, TPredictor>(
        IReadOnlyList<TData> datasets,
        OracleContext context,
        Func<TData, OracleContext, TPredictor> fit
    )
    {
        RegressionData.CheckJoint(datasets, context);
        var predictors = new TPredictor[datasets.Count];
        for (int index = 0; index < predictors.Length; index++)
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            predictors[index] = fit(datasets[index], context.Split("dataset", index))
                ?? throw new ContractViolationException("The oracle's Fit returned null.");
        }

        return predictors;
    }

    /// <summary>Stops a faulty predictor here, before its NaN surfaces in a plan.</summary>
    public static void CheckRange(ReadOnlySpan<double> predictions, string what)
    {
        const double Rounding = 1e-6;
        foreach (double prediction in predictions)
        {
            if (prediction is not (>= -Rounding and <= 1 + Rounding))
            {
                throw new ContractViolationException(Invariant($"The {what} is {prediction}, but must be in [0, 1]."));
            }
        }
    }

    public static IJointPredictor<T> CheckOutputs<T>(IJointPredictor<T> predictor, int expected) =>
        predictor?.Outputs == expected
            ? predictor
            : throw new ContractViolationException(
                $"The oracle's joint fit has {predictor?.Outputs ?? 0} outputs, but should have {expected}."
            );

    /// <summary>Copies rows of a given width into the same columns of wider rows.</summary>
    public static void Interleave(ReadOnlySpan<double> part, int width, Span<double> whole, int wholeWidth, int offset)
    {
        for (int from = 0, to = offset; from < part.Length; from += width, to += wholeWidth)
        {
            for (int column = 0; column < width; column++)
            {
                whole[to + column] = part[from + column];
            }
        }
    }
}

/// <summary>Separate predictors side by side.</summary>
internal sealed class StackedPredictor<T>(IPredictor<T>[] parts) : IJointPredictor<T>
{
    public IReadOnlyList<IPredictor<T>> Parts => parts;

    public int Outputs => parts.Length;

    public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions)
    {
        Guard.Length(predictions.Length, (long)contexts.Length * Outputs, nameof(predictions));
        using var column = new Scratch<double>(contexts.Length);
        for (int output = 0; output < parts.Length; output++)
        {
            parts[output].Predict(contexts, column.Span);
            JointFit.Interleave(column.Span, 1, predictions, Outputs, output);
        }
    }
}

/// <summary>Separate pair predictors side by side.</summary>
internal sealed class StackedPairPredictor<T>(IPairPredictor<T>[] parts) : IJointPairPredictor<T>
{
    public IReadOnlyList<IPairPredictor<T>> Parts => parts;

    public int Outputs => parts.Length;

    public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions)
    {
        Guard.Length(predictions.Length, (long)first.Length * Outputs, nameof(predictions));
        using var column = new Scratch<double>(first.Length);
        for (int output = 0; output < parts.Length; output++)
        {
            parts[output].Predict(first, second, column.Span);
            JointFit.Interleave(column.Span, 1, predictions, Outputs, output);
        }
    }
}

/// <summary>A pair predictor with one of its contexts held at each of a few values.</summary>
internal sealed class FixedContextPredictor<T>(IJointPairPredictor<T> pairs, T[] anchors, bool fixesFirst) : IJointPredictor<T>
{
    public IJointPairPredictor<T> Pairs => pairs;

    public IReadOnlyList<T> Anchors => anchors;

    public bool FixesFirst => fixesFirst;

    public int Outputs => anchors.Length * pairs.Outputs;

    public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions)
    {
        Guard.Length(predictions.Length, (long)contexts.Length * Outputs, nameof(predictions));
        using var repeated = new Scratch<T>(contexts.Length);
        using var part = new Scratch<double>(contexts.Length * pairs.Outputs);
        for (int anchor = 0; anchor < anchors.Length; anchor++)
        {
            repeated.Span.Fill(anchors[anchor]);
            pairs.Predict(fixesFirst ? repeated.Span : contexts, fixesFirst ? contexts : repeated.Span, part.Span);
            JointFit.Interleave(part.Span, pairs.Outputs, predictions, Outputs, anchor * pairs.Outputs);
        }
    }
}
