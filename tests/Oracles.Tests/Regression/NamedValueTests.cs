using Oracles.Regression;

namespace Oracles.Tests.Regression;

/// <summary>What the linear oracle makes of a new context, where it has seen a few values that repeat.</summary>
public sealed class NamedValueTests
{
    private static readonly int[] Thrice = [0, 0, 0, 1, 1, 1, 2, 2, 2];

    [Fact]
    public void Labels_that_name_each_value_send_it_to_the_nearest() =>
        Predict([0, 10, 30], labels: [0, 1, 2], context: 18).Should().Equal(0, 1, 0);

    [Fact]
    public void Other_labels_give_it_their_mean() =>
        Predict([0, 10, 30], labels: [0, 1, 1], context: 18).Should().Equal([1 / 3.0, 2 / 3.0], Close);

    [Fact]
    public void Values_that_rounding_would_confuse_keep_their_table()
    {
        float[] values = [0, 1e-3f, 1e9f];

        values.Select(value => Array.IndexOf(Predict(values, labels: [0, 1, 2], value), 1)).Should().Equal(0, 1, 2);
    }

    private static bool Close(double first, double second) => Math.Abs(first - second) < 1e-9;

    private static double[] Predict(float[] values, int[] labels, float context)
    {
        RealVector[] contexts = Array.ConvertAll(Thrice, value => (RealVector)new[] { values[value] });
        OneContextData<RealVector> Dataset(int label) =>
            new(contexts, Array.ConvertAll(Thrice, value => labels[value] == label ? 1.0 : 0));
        OneContextData<RealVector>[] datasets = [.. labels.Distinct().Select(Dataset)];
        IJointPredictor<RealVector> predictor = new LinearDecoderRegression().FitJointly(datasets, new());
        double[] predictions = new double[predictor.Outputs];
        predictor.Predict([new[] { context }], predictions);
        return predictions;
    }
}
