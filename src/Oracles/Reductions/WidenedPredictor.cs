namespace Oracles.Reductions;

/// <summary>A predictor for the outputs that had samples, and a constant for each of the others.</summary>
/// <param name="fitted">Its output k is output <c>present[k]</c> of the whole.</param>
/// <param name="present">The outputs that had samples.</param>
/// <param name="constants">One for each output of the whole.</param>
internal sealed class WidenedPredictor<T>(IJointPredictor<T> fitted, int[] present, double[] constants)
    : IJointPredictor<T>,
        IWarns
{
    public IEnumerable<string> Warnings => fitted.Warnings();

    public IJointPredictor<T> Fitted => fitted;

    public int[] Present => present;

    public double[] Constants => constants;

    public int Outputs => constants.Length;

    public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions)
    {
        Guard.Length(predictions.Length, (long)contexts.Length * Outputs, nameof(predictions));
        double[] narrow = new double[contexts.Length * present.Length];
        fitted.Predict(contexts, narrow);
        PartFit.Widen(narrow, contexts.Length, present, constants).CopyTo(predictions);
    }
}
