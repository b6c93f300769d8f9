namespace Oracles.Regression;

/// <summary>
/// Exact least squares over a list of decoders: the paper's information-theoretic baseline. With two contexts it tries
/// every pair of decoders, because a decoder may differ by step.
/// </summary>
/// <typeparam name="T">The context type.</typeparam>
public sealed class FiniteClassRegression<T> : IOneContextRegression<T>, ITwoContextRegression<T>
{
    private readonly Decoder[] _decoders;

    /// <summary>Makes the oracle for a concept class Φ.</summary>
    /// <param name="states">|S|.</param>
    /// <param name="decoders">Thread-safe functions from a context to a state, from 0 to |S| − 1.</param>
    public FiniteClassRegression(int states, IEnumerable<Func<T, int>> decoders)
    {
        Guard.AtLeast(states, 1);
        _decoders = [.. Guard.NotNull(decoders).Select((decode, index) => new Decoder(states, Guard.NotNull(decode), index))];
        if (_decoders.Length == 0)
        {
            throw new ArgumentException("A concept class needs at least one decoder.", nameof(decoders));
        }
    }

    /// <inheritdoc/>
    public IPredictor<T> Fit(OneContextData<T> data, OracleContext context) => Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IPairPredictor<T> Fit(TwoContextData<T> data, OracleContext context) => Predictor.FitOne(this, data, context);

    /// <inheritdoc/>
    public IJointPredictor<T> FitJointly(IReadOnlyList<OneContextData<T>> datasets, OracleContext context)
    {
        RegressionData.CheckJoint(datasets, context);
        Decoder best = _decoders.MinBy(decoder => LabelMeans.Of(datasets, Remembering(decoder, context)).Loss)!;
        return LabelMeans.Fit(datasets, best);
    }

    /// <inheritdoc/>
    public IJointPairPredictor<T> FitJointly(IReadOnlyList<TwoContextData<T>> datasets, OracleContext context)
    {
        RegressionData.CheckJoint(datasets, context);
        var candidates = _decoders.Select(decoder => (Decoder: decoder, Decode: Remembering(decoder, context))).ToArray();
        var (first, second) = candidates
            .SelectMany(left => candidates.Select(right => (First: left, Second: right)))
            .MinBy(pair => LabelMeans.Of(datasets, pair.First.Decode, pair.Second.Decode).Loss);
        return LabelMeans.Fit(datasets, first.Decoder, second.Decoder);
    }

    // Decodes each list of contexts once, however many partners the decoder is tried with.
    private static Func<ReadOnlyMemory<T>, int[]> Remembering(Decoder decoder, OracleContext context)
    {
        var known = new Dictionary<ReadOnlyMemory<T>, int[]>();
        return contexts =>
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            return known.TryGetValue(contexts, out int[]? cells) ? cells : known[contexts] = decoder.Decode(contexts.Span);
        };
    }

    private sealed class Decoder(int states, Func<T, int> decode, int position) : ICellDecoder<T>
    {
        public int Cells => states;

        public void Decode(ReadOnlySpan<T> contexts, Span<int> cells)
        {
            for (int index = 0; index < contexts.Length; index++)
            {
                cells[index] = decode(contexts[index]);
                if ((uint)cells[index] >= (uint)states)
                {
                    throw new ContractViolationException(
                        $"Decoder {position} returned state {cells[index]}, but states run from 0 to {states - 1}."
                    );
                }
            }
        }
    }
}
