using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>The chance that a policy may lose at a step, where its state lacks some of so many <see cref="Copies"/>.</summary>
internal readonly record struct CopyLoss(double Size, int Step, int Count)
{
    /// <summary>Whether most pairs of some step have no usual outcome, by which parts could have been seen to differ.</summary>
    public bool IsWeak { get; init; }

    /// <summary>The most that a model's cover may lose; nothing if a bound has room for every cell.</summary>
    /// <param name="model">The cells and their clusters.</param>
    /// <param name="reach">Of each cluster, as <c>[step][cluster]</c>.</param>
    /// <param name="states">The controlled state of each cluster, if those have policies too.</param>
    /// <param name="lookalikes">Those that have policies too.</param>
    /// <param name="bound">The bound on states.</param>
    public static CopyLoss Of<T>(ClusterModel<T> model, double[][] reach, int[][]? states, Lookalikes? lookalikes, int? bound)
    {
        int[] steps = [.. Enumerable.Range(2, model.Horizon - 1)];
        bool HasRoom(int step) => model[step].CellSizes().Count(size => size > 0) <= bound;
        if (Array.TrueForAll(steps, HasRoom) || Copies.In(model) is not [_, ..] all)
        {
            return default;
        }

        CopyLoss OfState(int step, int[] cells, Copies[] found)
        {
            double reached = cells.Select(cell => model[step].Names[cell]).Distinct().Sum(cluster => reach[step][cluster]);
            int count = found.Max(copies => cells.Max(cell => copies.Of(step, cell)));
            return new(Math.Max(0, reached * (count - cells.Length) / cells.Length), step, count);
        }

        IEnumerable<CopyLoss> OfStep(int step, int[][]? unions, Copies[] found) =>
            model[step]
                .Names.Index()
                .GroupBy(cell => unions?[step][cell.Item] ?? cell.Item, cell => cell.Index)
                .Select(cells => OfState(step, [.. cells], found));
        CopyLoss Worst(int[][]? unions, Copies[] found) =>
            steps.SelectMany(step => OfStep(step, unions, found)).MaxBy(loss => loss.Size);

        // The cover has policies for both kinds of union, so the one that gathers the copies better counts.
        CopyLoss byWays = Worst(states, all);
        CopyLoss byLooks = lookalikes is { AreSure: true } ? Worst(lookalikes.States, [lookalikes.Copies]) : byWays;
        return (byLooks.Size < byWays.Size ? byLooks : byWays) with { IsWeak = all[0].Usual.AreSparse };
    }
}
