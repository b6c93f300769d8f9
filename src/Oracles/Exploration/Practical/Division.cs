using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>A fit that divided some cells. Nothing says to which part their spared visits belong.</summary>
/// <param name="model">The counts, with the fit's clusters.</param>
/// <param name="step">The step.</param>
/// <param name="before">The cells before the fit.</param>
/// <param name="after">Its own.</param>
internal sealed class Division<T>(ClusterModel<T> model, int step, Clustering<T> before, Clustering<T> after)
{
    /// <summary>Forgets the transitions through those visits, given each divided cell and where most of it went.</summary>
    public void Forget((int Cell, int Heir)[] divided, Ways<T> ways, OracleContext context)
    {
        HashSet<int> cells =
        [
            .. divided.Where(each => !LostSliver(each.Cell, each.Heir, ways, context)).Select(each => each.Cell),
        ];
        if (cells.Count > 0)
        {
            model.Forget(step, visit => model.Pool[step][visit].IsSpared && cells.Contains(before.CellOf[visit]));
        }
    }

    // Now and then a fit cuts a few samples off the edge of a large cell, whose visits a run near its cap could not draw again.
    // A rare state that is taken for such a sliver is lost, so slight evidence of other ways will do.
    private bool LostSliver(int cell, int heir, Ways<T> ways, OracleContext context)
    {
        int[] members = Array.FindAll([.. model.Pool[step].Samples], visit =>
            before.CellOf[visit] == cell && before.Recognises(visit)
        );
        int[] hasLeft = Array.ConvertAll(members, visit => after.CellOf[visit] == heir ? 0 : 1);
        Profile[] parts = ways.Profiles(members, hasLeft, 2);
        return hasLeft.Sum() < context.Epsilon * members.Length
            && parts[0].Difference(parts[1], Profile.Tolerance(context)) < Evidence.Slight;
    }
}
