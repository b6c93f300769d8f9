namespace Oracles;

/// <summary>
/// Why a reduction cannot vouch for what it fitted: its explorer warned, or it had too few samples. The warnings pass through
/// the library's other reductions, joint fits and meters. A predictor of any other oracle has none.
/// </summary>
public static class FitWarnings
{
    /// <summary>The warnings of the fit that made a predictor; empty when its checks passed.</summary>
    public static IReadOnlyList<string> Warnings<T>(this IPredictor<T> predictor) => Of<T>(Guard.NotNull(predictor));

    /// <inheritdoc cref="Warnings{T}(IPredictor{T})"/>
    public static IReadOnlyList<string> Warnings<T>(this IPairPredictor<T> predictor) => Of<T>(Guard.NotNull(predictor));

    /// <inheritdoc cref="Warnings{T}(IPredictor{T})"/>
    public static IReadOnlyList<string> Warnings<T>(this IJointPredictor<T> predictor) => Of<T>(Guard.NotNull(predictor));

    /// <inheritdoc cref="Warnings{T}(IPredictor{T})"/>
    public static IReadOnlyList<string> Warnings<T>(this IJointPairPredictor<T> predictor) => Of<T>(Guard.NotNull(predictor));

    internal static string[] Of<T>(object? predictor) =>
        predictor switch
        {
            IWarns own => [.. own.Warnings.Distinct()],
            IMetered metered => Of<T>(metered.Inner),
            Predictor.OnlyOutput<T> only => Of<T>(only.Joint),
            Predictor.OnlyPairOutput<T> only => Of<T>(only.Joint),
            FixedContextPredictor<T> held => Of<T>(held.Pairs),
            StackedPredictor<T> stacked => [.. stacked.Parts.SelectMany(Of<T>).Distinct()],
            StackedPairPredictor<T> stacked => [.. stacked.Parts.SelectMany(Of<T>).Distinct()],
            _ => [],
        };
}

/// <summary>A predictor that has warnings of its own, or passes on those of its parts.</summary>
internal interface IWarns
{
    IEnumerable<string> Warnings { get; }
}
