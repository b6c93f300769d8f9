namespace Oracles;

/// <summary>
/// One-context low-rank regression: estimates E[y | x, a] = ⟨φ(x, a), θ⟩ for unknown features φ of a known class.
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
public interface ILowRankRegression<T>
{
    /// <summary>Returns a predictor whose output a is the estimate for action a.</summary>
    /// <param name="data">The contexts and labels.</param>
    /// <param name="actions">The action of each sample.</param>
    /// <param name="actionCount">|A|.</param>
    /// <param name="context">The tolerances and the seed.</param>
    IJointPredictor<T> Fit(OneContextData<T> data, ReadOnlyMemory<int> actions, int actionCount, OracleContext context);
}
