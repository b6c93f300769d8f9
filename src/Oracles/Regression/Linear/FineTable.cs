using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Decides on a table that has many more values than there are states. If a distractor makes them, a linear map should leave it
/// out. If each state has a list of observations, a linear map joins those only where they happen to lie well.
/// </summary>
internal static class FineTable
{
    // This share of the values must recur. The table must then explain more than the other cells do: by so many deviations if
    // those have space between them. Set on locks with twenty observations for each state, at seeds under 20.
    private const double RecurringShare = 0.2;
    private const double BeyondSeparated = 2;

    // With so many samples for each value, a needless table adds at most 0.005 to the squared error.
    private const int AmpleSamples = 50;

    // The step from each of so many values to its nearest is tried.
    private const int Probes = 4;

    // Of a step's squared length: far above rounding.
    private const float Tolerance = 1e-3f;

    /// <summary>Whether it should take the place of the best other decoder.</summary>
    public static bool IsBetter(ContextSet values, Candidate other, LabelView view)
    {
        double Agreement() =>
            new LabelTally(view, new([.. Enumerable.Range(0, values.Count)], values.Count)).AgreementWithin(
                Partition.Unions(other.Cells.Of)
            );
        double needed = other is { IsSeparated: true, Cells.Count: > 1 } ? BeyondSeparated : 0;
        return values.Recurring >= RecurringShare * values.Count
            && (view.LongestRun >= AmpleSamples * values.Count || Agreement() > needed)
            && !HasDistractor(values);
    }

    // One that takes few values moves every state by the same steps, so the values form parallelograms. On a line it could not be
    // left out.
    private static bool HasDistractor(ContextSet values) =>
        values.Varying > 1 && Enumerable.Range(0, Math.Min(Probes, values.Count)).Any(start => StepRecurs(values.Centred, start));

    private static bool StepRecurs(FloatMatrix points, int start)
    {
        int[] others = [.. Enumerable.Range(0, points.Rows).Where(point => point != start)];
        float[] step = new float[points.Columns];
        float[] along = new float[points.Rows];
        Vectors.Subtract(points[others.MinBy(point => Vectors.Separation(points[point], points[start]))], points[start], step);
        Products.Dots(points, step, along);
        float length = Vectors.Dot(step, step);
        bool IsStep(float size) => Math.Abs(size - length) < Tolerance * length;

        // A difference is the step if it has the step's length, and all of that lies along the step.
        return others.Any(from =>
            others.Any(to => IsStep(along[to] - along[from]) && IsStep(Vectors.Separation(points[to], points[from])))
        );
    }
}
