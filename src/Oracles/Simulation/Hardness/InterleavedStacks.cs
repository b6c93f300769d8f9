using System.Numerics.Tensors;

namespace Oracles.Simulation;

/// <summary>
/// The two distributions of the hard family: Gaussians that are sliced into thin layers along a hidden direction w, the
/// layers of one lying between those of the other. Without w, both look like the null Gaussian. They are continuous LWE
/// conditioned on its label c = 0 or ½, with β = 1/t and γ = 2√t.
/// </summary>
public sealed class InterleavedStacks
{
    private static readonly double Deviation = 1 / Math.Sqrt(Math.Tau);

    private readonly double[] _direction;
    private readonly double[][] _weights;
    private readonly int _reach;
    private readonly double _thickness;
    private readonly bool _isCut;

    /// <summary>Makes the pair for a random direction.</summary>
    /// <param name="dimension">t.</param>
    /// <param name="degree">
    /// The separating polynomial's degree, 4K + 2: it has two roots around each of the layers |k| ≤ K.
    /// </param>
    /// <param name="seed">Decides w.</param>
    /// <param name="cut">
    /// Whether to cut each layer off at a quarter of the spacing, which makes the stacks disjoint. That radius is our
    /// choice.
    /// </param>
    public InterleavedStacks(int dimension, int degree, Seed seed, bool cut = true)
    {
        Degree =
            degree >= 2 && degree % 4 == 2
                ? degree
                : throw new ArgumentOutOfRangeException(
                    nameof(degree),
                    $"degree must be 2, 6, 10 or another 4K + 2, but is {degree}."
                );
        _isCut = cut;
        _direction = SampleNull(dimension, seed.Split("direction").CreateStream());
        TensorPrimitives.Divide(_direction, TensorPrimitives.Norm<double>(_direction), _direction);

        double beta = 1.0 / dimension;
        double gamma = 2 * Math.Sqrt(dimension);
        double spread = (beta * beta) + (gamma * gamma);
        Spacing = gamma / spread;
        _thickness = Deviation * beta / Math.Sqrt(spread);
        _reach = (int)Math.Ceiling(4 * Math.Sqrt(spread));
        _weights =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(stack =>
                {
                    double[] weights =
                    [
                        .. Enumerable
                            .Range(-_reach, (2 * _reach) + 1)
                            .Select(layer => Math.Exp(-Math.PI * Math.Pow(layer - (stack / 2.0), 2) / spread)),
                    ];
                    TensorPrimitives.Divide(weights, weights.Sum(), weights);
                    return weights;
                }),
        ];
    }

    /// <summary>w, the hidden unit vector.</summary>
    public IReadOnlyList<double> Direction => _direction.AsReadOnly();

    /// <summary>The distance along w between neighbouring layers of one stack. Stack 0 has a layer through the origin.</summary>
    public double Spacing { get; }

    /// <summary>The separating polynomial's degree.</summary>
    public int Degree { get; }

    private IEnumerable<double> Roots => Enumerable.Range(0, Degree).Select(root => (root - ((Degree - 1) / 2.0)) * Spacing / 2);

    /// <summary>Draws from the null distribution, N(0, I/2π).</summary>
    public static double[] SampleNull(int dimension, RandomStream random) =>
        [.. Enumerable.Range(0, Guard.AtLeast(dimension, 1)).Select(_ => Deviation * Guard.NotNull(random).NextGaussian())];

    /// <summary>Draws from stack 0 (c = 0) or stack 1 (c = ½).</summary>
    public double[] Sample(int stack, RandomStream random)
    {
        double[] point = SampleNull(_direction.Length, random);
        double layer = random.NextIndex(_weights[Guard.Between(stack, 0, 1)]) - _reach - (stack / 2.0);
        double offset;
        do
        {
            offset = _thickness * random.NextGaussian();
        } while (_isCut && Math.Abs(offset) >= Spacing / 4);

        TensorPrimitives.MultiplyAdd(_direction, (layer * Spacing) + offset - Along(point), point, point);
        return point;
    }

    /// <summary>
    /// The sign of the separating polynomial p(⟨w, x⟩), as 0 or 1. It is 0 on the layers |k| ≤ K of stack 0 and 1 elsewhere, so
    /// it errs only on that stack's outer layers, and is 1 on at least half of the null distribution.
    /// </summary>
    public int Classify(ReadOnlySpan<double> point)
    {
        double along = Along(point);
        return 1 - (Roots.Count(root => root > along) % 2);
    }

    /// <summary>θ(w): the halfspace on the lift whose sign is the polynomial's.</summary>
    public double[] Halfspace(VeroneseLift lift)
    {
        double[] coefficients = Roots.Aggregate<double, double[]>([1], (product, root) =>
            [
                .. Enumerable
                    .Range(0, product.Length + 1)
                    .Select(power => product.ElementAtOrDefault(power - 1) - (root * product.ElementAtOrDefault(power))),
            ]
        );
        return Guard.NotNull(lift).Expand(coefficients, _direction);
    }

    private double Along(ReadOnlySpan<double> point)
    {
        Guard.Length(point.Length, _direction.Length, nameof(point));
        return TensorPrimitives.Dot(point, _direction);
    }
}
