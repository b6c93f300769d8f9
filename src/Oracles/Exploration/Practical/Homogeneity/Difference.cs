using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Oracles.Numerics;

namespace Oracles.Exploration;

/// <summary>How far the ways of one cell differ, in the column of a table that shows it best.</summary>
/// <param name="Step">The cell's step.</param>
/// <param name="Cluster">Its cluster.</param>
/// <param name="Table">Its place among the cell's <see cref="Projections"/>.</param>
/// <param name="Columns">Of the table.</param>
/// <param name="Column">The one that shows it best.</param>
/// <param name="Deviations">Beyond chance, were there only that column.</param>
/// <param name="Distance">The correlation of that column's ranks with the ways.</param>
internal sealed record Difference(int Step, int Cluster, int Table, int Columns, int Column, double Deviations, double Distance)
{
    // The chances that the two tests of all cells accuse any that are sound.
    private const double FalseAlarm = 1e-3;
    private const double FalseAlarmTogether = 1e-4;

    /// <summary>Those that chance does not explain.</summary>
    public static IEnumerable<Difference> Alone(Difference[] all) =>
        all.Where(each => each.Deviations > Statistics.Threshold(FalseAlarm, (double)each.Columns * all.Length));

    /// <summary>Those of which it would not give so many in one column, as where each cell holds both values of a flag.</summary>
    public static IEnumerable<Difference> Together(Difference[] all)
    {
        Difference[] suspects = Array.FindAll(all, each => each.Deviations > WayGroups.WorthRanking);
        double places = all.DistinctBy(each => each.Table).Sum(each => each.Columns);
        double byChance = all.Count(each => each.Table == 0) * Normal.CDF(0, 1, -WayGroups.WorthRanking);
        int Beside(Difference own) => suspects.Count(each => each.Table == own.Table && each.Column == own.Column);

        // The chance of so many, by Poisson's distribution.
        return suspects.Where(own => SpecialFunctions.GammaLowerRegularized(Beside(own), byChance) < FalseAlarmTogether / places);
    }
}
