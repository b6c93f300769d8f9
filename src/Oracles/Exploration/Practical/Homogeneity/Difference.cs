using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>How far the ways of one cell differ, in the column of a table that shows it best.</summary>
/// <param name="Step">The cell's step.</param>
/// <param name="Cluster">Its cluster.</param>
/// <param name="Columns">Of the table.</param>
/// <param name="Place">The table's among the cell's <see cref="Projections"/>, and that column's in it.</param>
/// <param name="Deviations">Beyond chance, were there only that column.</param>
/// <param name="Distance">The correlation of that column's ranks with the ways.</param>
internal sealed record Difference(int Step, int Cluster, int Columns, (int Table, int Column) Place, double Deviations, double Distance)
{
    // The chance that a test of all cells accuses one that is sound.
    private const double FalseAlarm = 1e-3;

    /// <summary>Those that chance does not explain.</summary>
    public static IEnumerable<Difference> Alone(Difference[] all) =>
        all.Where(each => each.Deviations > Statistics.Threshold(FalseAlarm, (double)each.Columns * all.Length));

    /// <summary>Those that it explains one by one, but not so many in one place, as if each cell held both values of a flag.</summary>
    public static IEnumerable<Difference> Together(Difference[] all)
    {
        double tests = all.DistinctBy(each => each.Place.Table).Sum(each => each.Columns);
        double expected = all.Count(each => each.Place.Table == 0) * Normal.CDF(0, 1, -WayGroups.WorthRanking);
        return all.Where(each => each.Deviations > WayGroups.WorthRanking)
            .GroupBy(each => each.Place)
            .Where(same => SpecialFunctions.GammaLowerRegularized(same.Count(), expected) < FalseAlarm / 10 / tests)
            .SelectMany(same => same);
    }
}
