namespace Oracles.Reductions;

/// <summary>A predictor on X for the original observations, and a fixed row for each of the two observed states.</summary>
internal sealed class AugmentedPredictor<T>(IJointPredictor<T>? inner, PartFit original, double[] zero, double[] one)
    : IJointPredictor<Augmented<T>>
{
    public int Outputs => zero.Length;

    /// <summary>The predictor; as a table of cells if the inner one is, which keeps the explorers' fast path.</summary>
    public static IJointPredictor<Augmented<T>> Create(
        IJointPredictor<T>? inner,
        PartFit original,
        double[] zero,
        double[] one
    ) =>
        inner is CellPredictor<T> cells
            ? new CellPredictor<Augmented<T>>(
                new Decoder(cells.Decoder),
                [.. zero, .. one, .. original.Widen(cells.Table, cells.Decoder.Cells * (zero.Length / original.Constants.Length))]
            )
            : new AugmentedPredictor<T>(inner, original, zero, one);

    public void Predict(ReadOnlySpan<Augmented<T>> contexts, Span<double> predictions)
    {
        Guard.Length(predictions.Length, (long)contexts.Length * Outputs, nameof(predictions));
        T[] originals = Originals(contexts);
        double[] fitted = new double[originals.Length * (inner?.Outputs ?? 0)];
        if (fitted.Length > 0)
        {
            inner!.Predict(originals, fitted);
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

        public void Decode(ReadOnlySpan<Augmented<T>> contexts, Span<int> cells)
        {
            int[] decoded = inner.Decode(Originals(contexts));
            for (int index = 0, next = 0; index < contexts.Length; index++)
            {
                cells[index] = contexts[index].Part == AugmentedPart.Original ? decoded[next++] + 2 : (int)contexts[index].Part;
            }
        }
    }
}
