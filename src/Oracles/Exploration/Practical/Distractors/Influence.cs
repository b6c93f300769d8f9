using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Tests that the cells within controlled states move by themselves. If they do, the chances of the next cells within their state
/// depend neither on the action nor on the states on either side. A slight pull, as of prey on a predator, shows at no one step,
/// yet adds up along a route. So every such table of the model is tested, and the results are pooled.
/// </summary>
internal static class Influence
{
    // In deviations. On the tuning runs of `followers` it missed 5 of 74 that had lost over 0.055, and on those of `bits` it
    // kept the cells of 13 in 222 apart for nothing, which costs only episodes.
    private const double Significant = 2;

    // For a row of a table. With 4 those runs went about the same.
    private const int LeastTries = 12;

    // In total variation. Rows that are further apart belong to different values of a distractor.
    private const double Unrelated = 0.5;

    /// <summary>Whether actions or controlled states affect what tells the cells of a state apart.</summary>
    /// <param name="cells">The transitions between cells, out of each step from 0.</param>
    /// <param name="states">The controlled state of each cell, as <c>[step][cell]</c> from step 0.</param>
    /// <param name="context">The tolerance.</param>
    public static bool Shows(TransitionCounts[] cells, int[][] states, OracleContext context)
    {
        Move[][] Moves(Func<TransitionCounts, int[]> names) =>
            [.. cells.Select((counts, step) => MovesOf(counts, states[step], states[step + 1], names(counts)))];
        Move[][] moves = Moves(counts => [.. Enumerable.Range(0, counts.NextClusters)]);

        // Twins give one state more cells than another. Joining all that are entered alike can do so too, so both must agree.
        return Differ(moves, ByAction)
            || Differ(moves, ByOldState)
            || (Differ(moves, ByNewState) && Differ(Moves(counts => Profile.EnteredAlike(counts, context)), ByNewState));
    }

    // Cells of one state that have the same name share a column.
    private static Move[] MovesOf(TransitionCounts counts, int[] states, int[] nextStates, int[] names)
    {
        Dictionary<int, int[]> columns = nextStates
            .Zip(names)
            .GroupBy(cell => cell.First, cell => cell.Second)
            .ToDictionary(state => state.Key, state => state.Distinct().ToArray());
        return
        [
            .. from pair in Enumerable.Range(0, counts.Tries.Length)
            from outcome in counts[pair].ToArray()
            let cell = pair / counts.Actions
            let nextState = nextStates[outcome.Next]
            let column = Array.IndexOf(columns[nextState], names[outcome.Next])
            select new Move(states[cell], cell, pair % counts.Actions, nextState, column, outcome.Count),
        ];
    }

    private static IEnumerable<int[][]> ByAction(Move[] moves) =>
        moves.GroupBy(move => (move.Cell, move.NextState)).Select(same => Rows(same, move => move.Action));

    // Nothing says which cells of two states share a value, so they are paired by rank, which errs towards no difference.
    private static IEnumerable<int[][]> ByNewState(Move[] moves) =>
        moves
            .GroupBy(move => move.Cell)
            .Select(same => Array.ConvertAll(Rows(same, move => move.NextState), row => row.OrderDescending().ToArray()));

    // Here they are paired by where they lead, which errs the same way.
    private static IEnumerable<int[][]> ByOldState(Move[] moves) =>
        moves
            .GroupBy(move => move.NextState)
            .SelectMany(into => Paired([.. into.GroupBy(move => move.State).Select(same => Rows(same, move => move.Cell))]));

    // For each row of the state that has most, those of all states that are nearest to it, and it to them.
    private static IEnumerable<int[][]> Paired(int[][][] states)
    {
        int[][] fullest = states.MaxBy(rows => rows.Length)!;
        static int[]? Nearest(int[][] rows, int[] to) =>
            rows.MinBy(row => Distance(row, to)) is { } nearest && Distance(nearest, to) < Unrelated ? nearest : null;
        return fullest.Select(own =>
            states.Select(rows => Nearest(rows, own)).OfType<int[]>().Where(row => Nearest(fullest, row) == own).ToArray()
        );
    }

    private static double Distance(int[] first, int[] second)
    {
        var table = new (double, double)[Math.Max(first.Length, second.Length)];
        for (int column = 0; column < table.Length; column++)
        {
            table[column] = (first.ElementAtOrDefault(column), second.ElementAtOrDefault(column));
        }

        return Evidence.Distance(table);
    }

    // How often each column was reached, for each name.
    private static int[][] Rows(IEnumerable<Move> moves, Func<Move, int> name)
    {
        static int[] Row(IEnumerable<Move> same)
        {
            int[] row = new int[same.Max(move => move.Column) + 1];
            same.ToList().ForEach(move => row[move.Column] += move.Count);
            return row;
        }

        return [.. moves.GroupBy(name).Select(Row).Where(row => row.Sum() >= LeastTries)];
    }

    private static bool Differ(Move[][] steps, Func<Move[], IEnumerable<int[][]>> tables) =>
        Stouffer.Sum(steps.SelectMany(tables).Where(rows => rows.Length > 1).Select(Test)) > Significant;

    // The tries that count are those outside the largest row, which limit what a table can show.
    private static (double Deviations, int Tries) Test(int[][] rows)
    {
        double deviations = Deviations(rows);
        return (deviations, deviations == 0 ? 0 : rows.Sum(row => row.Sum()) - rows.Max(row => row.Sum()));
    }

    private static double Deviations(int[][] rows)
    {
        var table = new TransitionCounts(rows.Length, 1, rows.Max(row => row.Length));
        foreach ((int index, int[] row) in rows.Index())
        {
            foreach ((int column, int count) in row.Index().Where(each => each.Item > 0))
            {
                table.Add(index, column, count);
            }
        }

        return table.Association().Deviations;
    }

    // So many transitions from a cell by an action into a column of the next state.
    private readonly record struct Move(int State, int Cell, int Action, int NextState, int Column, int Count);
}
