using Microsoft.ML;
using Microsoft.ML.Data;

namespace Oracles.MLNet;

/// <summary>
/// Rows of features as an ML.NET view. Loading from objects would use reflection on each of thousands of small batches.
/// </summary>
internal sealed class FeatureView : IDataView
{
    private readonly float[][] _rows;
    private readonly double[]? _labels;

    public FeatureView(float[][] rows, double[]? labels)
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumn("Features", new VectorDataViewType(NumberDataViewType.Single, rows[0].Length));
        schema.AddColumn("Label", NumberDataViewType.Single);
        _rows = rows;
        _labels = labels;
        Schema = schema.ToSchema();
    }

    public bool CanShuffle => true;

    public DataViewSchema Schema { get; }

    /// <summary>Each first context, followed by its second if there are any.</summary>
    public static float[][] Rows(ReadOnlySpan<RealVector> first, ReadOnlySpan<RealVector> second)
    {
        float[][] rows = new float[first.Length][];
        for (int index = 0; index < rows.Length; index++)
        {
            rows[index] = [.. first[index].Span, .. second.IsEmpty ? [] : second[index].Span];
            if (rows[index].Length != rows[0].Length || !Array.TrueForAll(rows[index], float.IsFinite))
            {
                throw new ArgumentException(
                    rows[index].Length != rows[0].Length
                        ? $"Sample {index} has dimension {rows[index].Length}, but others have dimension {rows[0].Length}."
                        : $"Sample {index} has a coordinate that is NaN or infinite."
                );
            }
        }

        return rows;
    }

    public long? GetRowCount() => _rows.Length;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        int[] order = [.. Enumerable.Range(0, _rows.Length)];
        rand?.Shuffle(order);
        return new Cursor(this, order);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
        [GetRowCursor(columnsNeeded, rand)];

    private sealed class Cursor(FeatureView view, int[] order) : DataViewRowCursor
    {
        private int _position = -1;

        public override long Position => _position < order.Length ? _position : -1;

        public override long Batch => 0;

        public override DataViewSchema Schema => view.Schema;

        public override bool MoveNext() => _position < order.Length && ++_position < order.Length;

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref id) => id = new((ulong)order[_position], 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            (ValueGetter<TValue>)(
                column.Index == 0 ? (Delegate)new ValueGetter<VBuffer<float>>(Features) : new ValueGetter<float>(Label)
            );

        private void Features(ref VBuffer<float> value)
        {
            float[] row = view._rows[order[_position]];
            VBufferEditor<float> editor = VBufferEditor.Create(ref value, row.Length);
            row.CopyTo(editor.Values);
            value = editor.Commit();
        }

        private void Label(ref float value) => value = (float)(view._labels?[order[_position]] ?? 0);
    }
}
