using System.Numerics.Tensors;

namespace Oracles.Exploration;

/// <summary>
/// The printed clustering: greedy, in the sup norm on signatures, with a tent-shaped reward around each centre.
/// </summary>
internal static class TentRewards
{
    /// <summary>
    /// R(x) = max(0, 1 − ‖signature(x) − signature(x̄)‖∞ / γ) for each candidate x̄ farther than γ′ from all earlier
    /// centres.
    /// </summary>
    /// <param name="signatures">The estimated kinematics at every test observation and action.</param>
    /// <param name="candidates">The x̄, in order.</param>
    /// <param name="setting">γ and γ′.</param>
    /// <param name="scale">Stands for either where it is not given.</param>
    public static List<IPredictor<T>> Choose<T>(
        IJointPredictor<T> signatures,
        T[] candidates,
        PrintedSetting setting,
        double scale
    )
    {
        var centres = new List<double[]>();
        foreach (double[] signature in Signatures(signatures, candidates))
        {
            if (centres.TrueForAll(centre => Distance(centre, signature) > (setting.Separation ?? scale)))
            {
                centres.Add(signature);
            }
        }

        return [.. centres.Select(centre => new Tent<T>(signatures, centre, setting.RewardWidth ?? scale))];
    }

    private static IEnumerable<double[]> Signatures<T>(IJointPredictor<T> signatures, ReadOnlySpan<T> observations)
    {
        double[] rows = new double[observations.Length * signatures.Outputs];
        signatures.Predict(observations, rows);
        JointFit.CheckRange(rows, "oracle's prediction");
        return rows.Chunk(signatures.Outputs);
    }

    private static double Distance(double[] left, double[] right)
    {
        double[] difference = new double[left.Length];
        TensorPrimitives.Subtract(left, right, difference);
        return Math.Abs(TensorPrimitives.MaxMagnitude<double>(difference));
    }

    private sealed class Tent<T>(IJointPredictor<T> signatures, double[] centre, double width) : IPredictor<T>
    {
        public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions) =>
            Signatures(signatures, contexts)
                .Select(signature => Math.Max(0, 1 - (Distance(centre, signature) / width)))
                .ToArray()
                .CopyTo(predictions);
    }
}
