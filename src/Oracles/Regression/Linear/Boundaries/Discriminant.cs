using MathNet.Numerics.LinearAlgebra;
using Oracles.Numerics;

namespace Oracles.Regression;

/// <summary>
/// Fisher's linear discriminant, refitted to its own cells until they settle. It uses no labels, so it cannot overfit
/// them, and it learns to ignore directions that vary within cells.
/// </summary>
internal sealed class Discriminant
{
    // Keeps the within-cell covariance invertible when observations are exact.
    private const double Ridge = 2e-3;

    // Squared Mahalanobis distances. The halves of one Gaussian are about 7 apart; at 49 one point in 4,000 is misplaced.
    private const double Overlapping = 25;
    private const double Separated = 49;

    // The cells have settled once only one point in so many moves.
    private const int PointsForMoved = 2000;
    private const int Iterations = 10;
    private const int RoughIterations = 4;

    private readonly FloatMatrix _means;
    private readonly FloatMatrix _weights;
    private readonly float[] _biases;
    private readonly int[] _sizes;

    private Discriminant(WhiteSpace space, Partition partition)
    {
        Space = space;
        _means = partition.Means();
        _sizes = [.. partition.Sizes];
        Cells = new(partition.CellOf, _sizes.Length);

        // The total covariance is I, so the within-cell one is I − MᵀΠM, and Woodbury's identity leaves a k × k system.
        FloatMatrix gram = _means.TimesTransposed(_means);
        double total = partition.CellOf.Length;
        var system = Matrix<double>.Build.Dense(Cells.Count, Cells.Count, (row, column) =>
            (row == column ? 1 + Ridge : 0) - (gram[row, column] * _sizes[column] / total)
        );
        _weights = FloatMatrix.From(system.Inverse()).Times(_means);
        _biases = new float[Cells.Count];
        for (int cell = 0; cell < Cells.Count; cell++)
        {
            _biases[cell] = (float)(Math.Log(_sizes[cell] / total) - (Vectors.Dot(_weights[cell], _means[cell]) / 2));
        }
    }

    public WhiteSpace Space { get; }

    public Cells Cells { get; }

    /// <summary>Whether there are several cells, with empty space between every two.</summary>
    public bool IsSeparated => Separates([.. Enumerable.Range(0, Cells.Count)]);

    /// <summary>The same with few iterations: surplus cells drift for ever, and are about to be merged.</summary>
    public static Discriminant Rough(WhiteSpace space, Cells start) => Refine(space, start, RoughIterations);

    public static Discriminant Refine(WhiteSpace space, Cells start, int iterations = Iterations)
    {
        int[] cellOf = [.. start.Of];
        var partition = new Partition(space.Points, cellOf, Partition.Compact(cellOf, start.Count));
        for (int iteration = 1; ; iteration++)
        {
            var discriminant = new Discriminant(space, partition);
            int moved = partition.Reassign(discriminant._weights, discriminant._biases);
            if (partition.Sizes.Contains(0))
            {
                partition = new Partition(space.Points, cellOf, Partition.Compact(cellOf, start.Count));
            }
            else if (moved <= cellOf.Length / PointsForMoved || iteration >= iterations)
            {
                return discriminant;
            }
        }
    }

    /// <summary>The same for unions of cells, given as the union that each cell is in.</summary>
    public bool Separates(int[] unions) =>
        unions.Max() > 0
        && Pairs().All(pair => unions[pair.First] == unions[pair.Second] || Distance(pair.First, pair.Second) >= Separated);

    public bool Overlap(int first, int second) => Distance(first, second) < Overlapping;

    /// <summary>The cells' scores, in white coordinates.</summary>
    public Affine Scores => new(_weights, _biases);

    private IEnumerable<(int First, int Second)> Pairs() =>
        Enumerable.Range(0, Cells.Count).SelectMany(second => Enumerable.Range(0, second).Select(first => (first, second)));

    // Less what chance alone puts between the means of small cells.
    private double Distance(int first, int second)
    {
        double distance = 0;
        for (int axis = 0; axis < Space.Rank; axis++)
        {
            distance += (_means[first, axis] - _means[second, axis]) * (_weights[first, axis] - _weights[second, axis]);
        }

        return distance - (2.0 * Space.Rank * ((1.0 / _sizes[first]) + (1.0 / _sizes[second])));
    }
}
