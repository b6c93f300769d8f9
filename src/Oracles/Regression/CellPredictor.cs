using Oracles.Numerics;

namespace Oracles;

/// <summary>A decoder, then a table with one row for each cell.</summary>
internal sealed class CellPredictor<T>(ICellDecoder<T> decoder, int outputs, Lazy<double[]> table)
    : IJointPredictor<T>,
        ICellDecoder<T>
{
    public CellPredictor(ICellDecoder<T> decoder, double[] table)
        : this(decoder, table.Length / decoder.Cells, new(table)) { }

    public ICellDecoder<T> Decoder => decoder;

    public double[] Table => table.Value;

    public int Outputs => outputs;

    public int Cells => decoder.Cells;

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells) => decoder.Decode(contexts, cells);

    public void Decode(ReadOnlySpan<T> contexts, Span<int> cells, Span<bool> recognised) =>
        decoder.Decode(contexts, cells, recognised);

    public ReadOnlySpan<double> Row(int cell) => Table.AsSpan(cell * Outputs, Outputs);

    public void Predict(ReadOnlySpan<T> contexts, Span<double> predictions)
    {
        Guard.Length(predictions.Length, (long)contexts.Length * Outputs, nameof(predictions));
        using var cells = new Scratch<int>(contexts.Length);
        decoder.Decode(contexts, cells.Span);
        for (int index = 0; index < contexts.Length; index++)
        {
            Row(cells.Span[index]).CopyTo(predictions[(index * Outputs)..]);
        }
    }
}

/// <summary>A decoder for each context, then a table with one row for each pair of cells.</summary>
/// <param name="firstDecoder">Decodes the first context.</param>
/// <param name="secondDecoder">Decodes the second context.</param>
/// <param name="outputs">The length of a row.</param>
/// <param name="row">The row for a pair of cells.</param>
internal sealed class CellPairPredictor<T>(
    ICellDecoder<T> firstDecoder,
    ICellDecoder<T> secondDecoder,
    int outputs,
    Func<int, int, double[]> row
) : IJointPairPredictor<T>
{
    public ICellDecoder<T> First => firstDecoder;

    public ICellDecoder<T> Second => secondDecoder;

    public int Outputs => outputs;

    public double[] Row(int first, int second) => row(first, second);

    public void Predict(ReadOnlySpan<T> first, ReadOnlySpan<T> second, Span<double> predictions)
    {
        Guard.Length(second.Length, first.Length, nameof(second));
        Guard.Length(predictions.Length, (long)first.Length * outputs, nameof(predictions));
        int[] left = firstDecoder.Decode(first);
        int[] right = secondDecoder.Decode(second);
        for (int index = 0; index < left.Length; index++)
        {
            row(left[index], right[index]).CopyTo(predictions[(index * outputs)..]);
        }
    }

    public IJointPredictor<T> FixFirst(IReadOnlyList<T> first)
    {
        int[] anchors = firstDecoder.Decode([.. first]);
        var table = new List<double>();
        for (int cell = 0; cell < secondDecoder.Cells; cell++)
        {
            foreach (int anchor in anchors)
            {
                table.AddRange(row(anchor, cell));
            }
        }

        return new CellPredictor<T>(secondDecoder, [.. table]);
    }

    public IJointPredictor<T> FixSecond(T second)
    {
        int anchor = secondDecoder.Decode([second])[0];
        return new CellPredictor<T>(
            firstDecoder,
            outputs,
            new(() => [.. Enumerable.Range(0, firstDecoder.Cells).SelectMany(cell => row(cell, anchor))])
        );
    }
}

internal static class CellDecoder
{
    public static int[] Decode<T>(this ICellDecoder<T> decoder, ReadOnlySpan<T> contexts)
    {
        int[] cells = new int[contexts.Length];
        decoder.Decode(contexts, cells);
        return cells;
    }
}
