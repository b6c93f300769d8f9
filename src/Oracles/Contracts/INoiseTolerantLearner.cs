namespace Oracles;

/// <summary>
/// Learns a two-state concept class from labels that are each flipped with the same probability, below ½. Several threads
/// may call it at once.
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
public interface INoiseTolerantLearner<T>
{
    /// <summary>Returns a classifier: a predictor whose values are 0 and 1.</summary>
    IPredictor<T> Learn(OneContextData<T> data, OracleContext context);
}
