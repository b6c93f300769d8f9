using System.Numerics.Tensors;
using Oracles.Numerics;

namespace Oracles;

/// <summary>Makes predictors from functions, and calls predictors without buffers.</summary>
public static class Predictor
{
    /// <summary>A predictor from a thread-safe function of one context.</summary>
    public static IPredictor<T> From<T>(Func<T, double> predict) => new OneContext<T>(Guard.NotNull(predict));

    /// <summary>A predictor from a thread-safe function of two contexts.</summary>
    public static IPairPredictor<T> FromPair<T>(Func<T, T, double> predict) => new TwoContexts<T>(Guard.NotNull(predict));

    /// <summary>The prediction for one context.</summary>
    public static double Predict<T>(this IPredictor<T> predictor, T context)
    {
        double prediction = 0;
        Guard.NotNull(predictor).Predict([context], new Span<double>(ref prediction));
        return prediction;
    }

    /// <summary>The prediction for one pair.</summary>
    public static double Predict<T>(this IPairPredictor<T> predictor, T first, T second)
    {
        double prediction = 0;
        Guard.NotNull(predictor).Predict([first], [second], new Span<double>(ref prediction));
        return prediction;
    }

    /// <summary>Fits one dataset with an oracle whose real work is its joint fit.</summary>
    internal static IPredictor<T> FitOne<T>(IOneContextRegression<T> oracle, OneContextData<T> data, OracleContext context) =>
        new OnlyOutput<T>(oracle.FitJointly([Guard.NotNull(data)], context));

    /// <summary>Fits one dataset with an oracle whose real work is its joint fit.</summary>
    internal static IPairPredictor<T> FitOne<T>(ITwoContextRegression<T> oracle, TwoContextData<T> data, OracleContext context) =>
        new OnlyPairOutput<T>(oracle.FitJointly([Guard.NotNull(data)], context));

    internal static double SquaredError<T>(IPredictor<T> predictor, ReadOnlySpan<T> contexts, ReadOnlySpan<double> labels)
    {
        using var predictions = new Scratch<double>(labels.Length);
        predictions.Span.Clear();
        predictor.Predict(contexts, predictions.Span);
        return Math.Pow(TensorPrimitives.Distance(predictions.Span, labels), 2) / labels.Length;
    }

    private sealed class OneContext<T>(Func<T, double> predict) : IPredictor<T>
    {
        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions)
        {
            Guard.Length(predictions.Length, contexts.Length, nameof(predictions));
            for (int index = 0; index < contexts.Length; index++)
            {
                predictions[index] = predict(contexts[index]);
            }
        }
    }

    private sealed class TwoContexts<T>(Func<T, T, double> predict) : IPairPredictor<T>
    {
        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions)
        {
            Guard.Length(second.Length, first.Length, nameof(second));
            Guard.Length(predictions.Length, first.Length, nameof(predictions));
            for (int index = 0; index < first.Length; index++)
            {
                predictions[index] = predict(first[index], second[index]);
            }
        }
    }

    internal sealed class OnlyOutput<T>(IJointPredictor<T> joint) : IPredictor<T>
    {
        public IJointPredictor<T> Joint => joint;

        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) => joint.Predict(contexts, predictions);
    }

    internal sealed class OnlyPairOutput<T>(IJointPairPredictor<T> joint) : IPairPredictor<T>
    {
        public IJointPairPredictor<T> Joint => joint;

        public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions) =>
            joint.Predict(first, second, predictions);
    }
}
