namespace Oracles;

/// <summary>A fitted function of one context into [0, 1]. Several threads may call it at once.</summary>
/// <typeparam name="T">The context type.</typeparam>
public interface IPredictor<T>
{
    /// <summary>Writes one prediction for each context.</summary>
    void Predict(ReadOnlySpan<T> contexts, Span<double> predictions);
}

/// <summary>A fitted function of two contexts into [0, 1]. Several threads may call it at once.</summary>
/// <typeparam name="T">The context type.</typeparam>
public interface IPairPredictor<T>
{
    /// <summary>Writes one prediction for each pair (first[i], second[i]).</summary>
    void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions);
}

/// <summary>The predictors of a joint one-context fit. Several threads may call it at once.</summary>
/// <typeparam name="T">The context type.</typeparam>
public interface IJointPredictor<T>
{
    /// <summary>The number of predictions for each context: one for each dataset.</summary>
    int Outputs { get; }

    /// <summary>Writes output k for context i at <c>i * Outputs + k</c>.</summary>
    void Predict(ReadOnlySpan<T> contexts, Span<double> predictions);
}

/// <summary>The predictors of a joint two-context fit. Several threads may call it at once.</summary>
/// <typeparam name="T">The context type.</typeparam>
public interface IJointPairPredictor<T>
{
    /// <summary>The number of predictions for each pair: one for each dataset.</summary>
    int Outputs { get; }

    /// <summary>Writes output k for pair i at <c>i * Outputs + k</c>.</summary>
    void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions);

    /// <summary>The function of the second context whose output <c>j * Outputs + k</c> is output k at <c>first[j]</c>.</summary>
    IJointPredictor<T> FixFirst(IReadOnlyList<T> first) => new FixedContextPredictor<T>(this, [.. first], fixesFirst: true);

    /// <summary>The function of the first context, at one second context.</summary>
    IJointPredictor<T> FixSecond(T second) => new FixedContextPredictor<T>(this, [second], fixesFirst: false);
}
