using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Now and then a fit cuts a few samples off the edge of a large cell. That is no reason to forget the cell's spared visits,
/// which a run near its cap could not draw again.
/// </summary>
internal static class Sliver
{
    // A p-value of 0.05. A rare state that is taken for a sliver is lost, so little evidence will do.
    private const double Differs = 3;

    /// <summary>Whether under ε of a cell's recognised samples left it, and their ways are like those of the rest.</summary>
    public static bool IsAllThatLeft<T>(
        int cell,
        Clustering<T> before,
        Clustering<T> after,
        int[] samples,
        Ways<T> ways,
        OracleContext context
    )
    {
        int[] members = Array.FindAll(samples, visit => before.CellOf[visit] == cell && before.Recognises(visit));
        int heir = members.CountBy(visit => after.CellOf[visit]).DefaultIfEmpty().MaxBy(each => each.Value).Key;
        int[] hasLeft = Array.ConvertAll(members, visit => after.CellOf[visit] == heir ? 0 : 1);
        Profile[] parts = ways.Profiles(members, hasLeft, 2);
        return hasLeft.Sum() < context.Epsilon * members.Length
            && parts[0].Difference(parts[1], Profile.Tolerance(context)) < Differs;
    }
}
