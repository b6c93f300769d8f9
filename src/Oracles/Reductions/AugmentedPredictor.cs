namespace Oracles.Reductions;

/// <summary>A predictor on X for the original observations, and a fixed row for each of the two observed states.</summary>
internal sealed class AugmentedPredictor<T>(IJointPredictor<T> inner, PartFit original, double[] zero, double[] one)
    : IJointPredictor<Augmented<T>>,
        IWarns
{
    public IEnumerable<string> Warnings => inner.Warnings();

    public int Outputs => zero.Length;

    /// <summary>The predictor, which has cells if the inner one has.</summary>
    public static IJointPredictor<Augmented<T>> Create(
        IJointPredictor<T>? inner,
        PartFit original,
        double[] zero,
        double[] one
    ) =>
        inner switch
        {
            null => new CellPredictor<Augmented<T>>(
                new Decoder(new SingleCell<T>()),
                [.. zero, .. one, .. original.Widen([], zero.Length / original.Constants.Length)]
            ),
            ICellDecoder<T> cells => new WithCells(new AugmentedPredictor<T>(inner, original, zero, one), new(cells)),
            _ => new AugmentedPredictor<T>(inner, original, zero, one),
        };

    public void Predict(ReadOnlySpan<Augmented<T>> contexts, Span<double> predictions)
    {
        Guard.Length(predictions.Length, (long)contexts.Length * Outputs, nameof(predictions));
        T[] originals = Originals(contexts);
        double[] fitted = new double[originals.Length * inner.Outputs];
        if (fitted.Length > 0)
        {
            inner.Predict(originals, fitted);
        }

        double[] rows = original.Widen(fitted, originals.Length * (Outputs / original.Constants.Length));
        for (int index = 0, next = 0; index < contexts.Length; index++)
        {
            ReadOnlySpan<double> row = contexts[index].Part switch
            {
                AugmentedPart.Zero => zero,
                AugmentedPart.One => one,
                _ => rows.AsSpan(next++ * Outputs, Outputs),
            };
            row.CopyTo(predictions[(index * Outputs)..]);
        }
    }

    private static T[] Originals(ReadOnlySpan<Augmented<T>> contexts) =>
        [.. contexts.ToArray().Where(context => context.Part == AugmentedPart.Original).Select(context => context.Value)];

    private sealed class Decoder(ICellDecoder<T> inner) : ICellDecoder<Augmented<T>>
    {
        public int Cells => inner.Cells + 2;

        public void Decode(ReadOnlySpan<Augmented<T>> contexts, Span<int> cells) =>
            Decode(contexts, cells, new bool[contexts.Length]);

        public void Decode(ReadOnlySpan<Augmented<T>> contexts, Span<int> cells, Span<bool> recognised)
        {
            T[] originals = Originals(contexts);
            int[] decoded = new int[originals.Length];
            bool[] known = new bool[originals.Length];
            inner.Decode(originals, decoded, known);
            for (int index = 0, next = 0; index < contexts.Length; index++)
            {
                if (contexts[index].Part == AugmentedPart.Original)
                {
                    cells[index] = decoded[next] + 2;
                    recognised[index] = known[next++];
                }
                else
                {
                    cells[index] = (int)contexts[index].Part;
                    recognised[index] = true;
                }
            }
        }
    }

    private sealed class WithCells(AugmentedPredictor<T> predictor, Decoder decoder)
        : IJointPredictor<Augmented<T>>,
            ICellDecoder<Augmented<T>>
    {
        public int Outputs => predictor.Outputs;

        public int Cells => decoder.Cells;

        public void Predict(ReadOnlySpan<Augmented<T>> contexts, Span<double> predictions) =>
            predictor.Predict(contexts, predictions);

        public void Decode(ReadOnlySpan<Augmented<T>> contexts, Span<int> cells) => decoder.Decode(contexts, cells);

        public void Decode(ReadOnlySpan<Augmented<T>> contexts, Span<int> cells, Span<bool> recognised) =>
            decoder.Decode(contexts, cells, recognised);
    }
}
