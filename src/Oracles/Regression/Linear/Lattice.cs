using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// A distractor that takes few values moves every state by the same steps, so exact observations form parallelograms. A list of
/// examples for each state does not, and neither do one-hot values.
/// </summary>
internal static class Lattice
{
    // The step from each of so many points to its nearest is tried.
    private const int Probes = 4;

    // Of a step's squared length: far above rounding.
    private const float Tolerance = 1e-3f;

    /// <summary>Whether some step between two of these distinct points also leads from another of them to another.</summary>
    public static bool IsIn(FloatMatrix points) =>
        Enumerable.Range(0, points.Rows).Take(points.Rows > 1 ? Probes : 0).Any(point => Recurs(points, point));

    private static bool Recurs(FloatMatrix points, int start)
    {
        IEnumerable<int> others = Enumerable.Range(0, points.Rows).Where(point => point != start);
        (float[] step, float[] along) = (new float[points.Columns], new float[points.Rows]);
        Vectors.Subtract(points[others.MinBy(point => Vectors.Separation(points[point], points[start]))], points[start], step);
        Products.Dots(points, step, along);
        float length = Vectors.Dot(step, step);
        bool IsStep(float size) => Math.Abs(size - length) < Tolerance * length;

        // A difference is the step if it has the step's length, and that much lies along the step.
        return others.Any(from =>
            others.Any(to => IsStep(along[to] - along[from]) && IsStep(Vectors.Separation(points[to], points[from])))
        );
    }
}
