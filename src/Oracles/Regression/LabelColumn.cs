namespace Oracles;

/// <summary>A dataset's labels. Those that are 1 at a few places and 0 elsewhere are spelled out only if they are read.</summary>
internal sealed class LabelColumn
{
    private readonly ReadOnlyMemory<double> _given;
    private double[]? _spelled;

    public LabelColumn(ReadOnlyMemory<double> labels) => (_given, Length) = (labels, labels.Length);

    public LabelColumn(int length, int[] ones) => (Length, Ones) = (length, ones);

    public int Length { get; }

    /// <summary>The places of the ones; null if the labels were given in full.</summary>
    public int[]? Ones { get; }

    public ReadOnlyMemory<double> Values => Ones is null ? _given : _spelled ??= Spelled(Ones);

    private double[] Spelled(int[] ones)
    {
        double[] labels = new double[Length];
        Array.ForEach(ones, place => labels[place] = 1);
        return labels;
    }
}
