using MathNet.Numerics;
using Oracles.Theory;

namespace Oracles.Simulation;

/// <summary>
/// τ: a point's monomials up to a degree, lowest degree first, so that a polynomial threshold becomes a halfspace.
/// Departure: one coordinate for each distinct monomial, not for each sequence of variables.
/// </summary>
public sealed class VeroneseLift
{
    private const int MostMonomials = 1 << 22;

    // Each monomial is an earlier one times a variable no lower than any in it.
    private readonly (int Parent, int Variable, int Degree, int Repeats)[] _monomials;

    /// <summary>Makes the lift of ℝᵗ, which has (t + degree choose degree) coordinates.</summary>
    /// <exception cref="ArgumentException">There would be more than 2²² of them.</exception>
    public VeroneseLift(int dimension, int degree)
    {
        Dimension = Guard.Between(dimension, 1, int.MaxValue / 2);
        Degree = Guard.Between(degree, 0, int.MaxValue / 2);
        var size = new Magnitude(SpecialFunctions.BinomialLn(dimension + degree, degree) / Math.Log(10));
        if (size.Value > MostMonomials)
        {
            throw new ArgumentException(
                $"The lift of dimension {dimension} and degree {degree} has {size} monomials, or {size * sizeof(double)} bytes an observation; the limit is {MostMonomials} monomials."
            );
        }

        List<(int Parent, int Variable, int Degree, int Repeats)> monomials = [(0, 0, 0, 0)];
        for (int parent = 0; monomials[parent].Degree < degree; parent++)
        {
            (_, int last, int parentDegree, int repeats) = monomials[parent];
            monomials.AddRange(
                Enumerable
                    .Range(last, dimension - last)
                    .Select(variable => (parent, variable, parentDegree + 1, variable == last ? repeats + 1 : 1))
            );
        }

        _monomials = [.. monomials];
    }

    /// <summary>t, the dimension before the lift.</summary>
    public int Dimension { get; }

    /// <summary>The highest degree.</summary>
    public int Degree { get; }

    /// <summary>The dimension after the lift.</summary>
    public int Size => _monomials.Length;

    /// <summary>τ(x).</summary>
    public double[] Apply(ReadOnlySpan<double> point) => Multiply(point, counted: false);

    /// <summary>The θ with ⟨θ, τ(x)⟩ = Σ_k coefficients[k] · ⟨direction, x⟩^k, by the multinomial theorem.</summary>
    internal double[] Expand(double[] coefficients, double[] direction) =>
        coefficients.Length - 1 > Degree
            ? throw new ArgumentException(
                $"A polynomial of degree {coefficients.Length - 1} needs a lift of that degree, but this one has degree {Degree}."
            )
            :
            [
                .. Multiply(direction, counted: true)
                    .Select((term, index) => term * coefficients.ElementAtOrDefault(_monomials[index].Degree)),
            ];

    // Counted, each monomial is multiplied by the number of sequences that give it.
    private double[] Multiply(ReadOnlySpan<double> point, bool counted)
    {
        Guard.Length(point.Length, Dimension, nameof(point));
        double[] values = new double[Size];
        values[0] = 1;
        for (int index = 1; index < values.Length; index++)
        {
            (int parent, int variable, int degree, int repeats) = _monomials[index];
            values[index] = values[parent] * point[variable] * (counted ? (double)degree / repeats : 1);
        }

        return values;
    }
}
