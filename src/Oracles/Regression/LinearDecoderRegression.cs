namespace Oracles.Regression;

/// <summary>
/// The default oracle for vectors: the argmax of a linear map decodes a cell, and a table holds each cell's mean label.
/// It suits states that form clusters, and uses the labels to see past coordinates that vary more than the states do.
/// </summary>
public sealed class LinearDecoderRegression : IOneContextRegression<RealVector>, ITwoContextRegression<RealVector>
{
    private readonly int? _states;

    /// <summary>Makes the oracle that finds the number of states by itself.</summary>
    public LinearDecoderRegression() { }

    /// <summary>Makes the oracle for at most so many states.</summary>
    /// <param name="states">An upper bound on the number of hidden states.</param>
    public LinearDecoderRegression(int states) => _states = Guard.Bound(states);

    /// <inheritdoc/>
    public bool IsThreadSafe => true;

    /// <inheritdoc/>
    public IPredictor<RealVector> Fit(OneContextData<RealVector> data, OracleContext context) =>
        Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IPairPredictor<RealVector> Fit(TwoContextData<RealVector> data, OracleContext context) =>
        Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IJointPredictor<RealVector> FitJointly(IReadOnlyList<OneContextData<RealVector>> datasets, OracleContext context)
    {
        RegressionData.CheckJoint(datasets, context);
        using var data = VectorData.Of(datasets);
        var search = DecoderSearch.Run(data.First, LabelView.Alone(data.Labels, data.First), _states, context);
        return data.Tabulate(search.Result);
    }

    /// <inheritdoc/>
    public IJointPairPredictor<RealVector> FitJointly(IReadOnlyList<TwoContextData<RealVector>> datasets, OracleContext context)
    {
        RegressionData.CheckJoint(datasets, context);
        using var data = VectorData.Of(datasets, context);
        DecoderSearch[] sides = PairSearch.Run(data, _states, context);
        return data.Tabulate(sides[0].Result, sides[1].Result);
    }
}
