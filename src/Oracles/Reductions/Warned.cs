namespace Oracles.Reductions;

/// <summary>A reduction's predictor, with the reasons to doubt it.</summary>
internal sealed class Warned<T>(IPredictor<T> inner, string[] warnings) : IPredictor<T>, IWarns
{
    public IEnumerable<string> Warnings => warnings;

    public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) => inner.Predict(contexts, predictions);
}
