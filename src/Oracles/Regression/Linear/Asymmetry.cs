using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Finds states in a large cell, without labels. Whitening has made such a cell as wide one way as another, but a state with
/// under half of its members still makes it lopsided, as noise and fair bits do not.
/// </summary>
internal sealed class Asymmetry
{
    // Checked on 4 to 20 states behind distractors, with labels that said nothing and seeds under 8. Twice the iterations and
    // misses found few more.
    private const int Iterations = 4;
    private const int Refits = 3;
    private const int MostMisses = 3;
    private const int MostLines = 12;

    // A cell with less of the points keeps its length when whitened, which is what Bisection looks for.
    private const double LeastShare = 0.2;

    // In variances along the line. The cut was searched for, so it takes more than two given cells do.
    private const double Apart = 1.5 * Blobs.Apart;

    // In deviations of a fair bit's count.
    private const double Uneven = 3;

    private readonly Blobs _blobs;
    private readonly int _cell;
    private readonly FloatMatrix _residuals;
    private readonly int[] _members;
    private readonly FloatMatrix _rows;

    // The members' places along the line that is being searched for.
    private readonly float[] _positions;

    private Asymmetry(Blobs blobs, int cell, FloatMatrix residuals)
    {
        (_blobs, _cell, _residuals) = (blobs, cell, residuals);
        _members = [.. Enumerable.Range(0, residuals.Rows).Where(point => blobs.Cells.Of[point] == cell)];
        (_rows, _positions) = (blobs.Count == 1 ? residuals : residuals.Pick(_members), new float[_members.Length]);
    }

    /// <summary>For each cell, the lines along which a lesser part of it lies apart.</summary>
    public static List<float[]>[] Of(Blobs blobs)
    {
        // Once some states are known, heavy tails are sparse noise, which is lopsided too.
        bool canTell = blobs.Freedom > 2 * blobs.Points.Columns && (blobs.Count == 1 || !blobs.HasHeavyTails);
        FloatMatrix? residuals = null;
        List<float[]> Lines(int size, int cell) =>
            canTell && size >= LeastShare * blobs.Points.Rows
                ? new Asymmetry(blobs, cell, residuals ??= blobs.Cells.Residuals(blobs.Points)).Lines()
                : [];
        return [.. blobs.Sizes.Select(Lines)];
    }

    // Each search starts from the farthest member that no line has cut off.
    private List<float[]> Lines()
    {
        (float[] offsets, List<float[]> lines) = (Array.ConvertAll(_members, point => _blobs.Offsets[point]), []);
        for (int misses = 0; misses < MostMisses && lines.Count < MostLines;)
        {
            int start = Vectors.IndexOfMax(offsets);
            float[] line = [.. _rows[start]];
            int[] beyond = Beyond(line);
            if (2 * beyond.Count(member => offsets[member] > 0) > beyond.Length)
            {
                lines.Add(line);
            }
            else
            {
                misses++;
            }

            Array.ForEach([start, .. beyond], member => offsets[member] = 0);
        }

        return lines;
    }

    // Turns the line to where the cell is most lopsided, by the power method on its third moment, and then to the centre of the
    // members beyond a cut. It returns those if a gap lies before them.
    private int[] Beyond(float[] line)
    {
        Products.Dots(_rows, line, _positions);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            Turn(line, position => position * position);
        }

        Cut cut = CutAt(_positions.Max() / 2);
        for (int refit = 0; refit < Refits && IsUneven(cut); refit++)
        {
            Turn(line, position => position > cut.Middle ? 1 : 0);
            cut = CutAt(CutAt(cut.Middle).Middle);
        }

        return IsUneven(cut) && HasGap(cut) && IsOwn(line, cut)
            ? [.. Enumerable.Range(0, _positions.Length).Where(member => _positions[member] > cut.Middle)]
            : [];
    }

    private void Turn(float[] line, Converter<float, float> weight)
    {
        Products.Combine(Array.ConvertAll(_positions, weight), _rows, line);
        Vectors.Scale(line, 1 / MathF.Sqrt(Vectors.Dot(line, line) + 1e-30f));
        Products.Dots(_rows, line, _positions);
    }

    // The positions sum to 0, so the sum beyond a place gives the means on both sides.
    private Cut CutAt(double place)
    {
        (int beyond, double sum) = (0, 0);
        foreach (float position in _positions)
        {
            beyond += position > place ? 1 : 0;
            sum += position > place ? position : 0;
        }

        (double high, double low) = (sum / Math.Max(1, beyond), -sum / Math.Max(1, _positions.Length - beyond));
        double within = (Vectors.Dot(_positions, _positions) - (sum * (high - low))) / _positions.Length;
        return new(beyond, (low + high) / 2, high - low, within * _blobs.Optimism);
    }

    private bool IsUneven(Cut cut) => cut.Beyond > 0 && _members.Length - (2 * cut.Beyond) >= Uneven * Math.Sqrt(_members.Length);

    private bool HasGap(Cut cut) =>
        cut.Distance * cut.Distance > cut.Within * (Apart + _blobs.Chance(1.0 / cut.Beyond, Blobs.Outlying));

    // A distractor's line is common to all cells, so the others would be as wide along it as this one is.
    private bool IsOwn(float[] line, Cut cut)
    {
        double[] variances = _blobs.Means(point => Math.Pow(Vectors.Dot(_residuals[point], line), 2));
        double others = variances.Select((variance, cell) => cell == _cell ? 0 : variance * _blobs.Sizes[cell]).Sum();
        return 2 * others <= (variances[_cell] + cut.Within) * (_residuals.Rows - _members.Length);
    }

    // The members beyond it, the place halfway between the two sides' means, their distance, and the variance about them.
    private readonly record struct Cut(int Beyond, double Middle, double Distance, double Within);
}
