using MathNet.Numerics.Distributions;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>The chance that a policy may lose at a step, where its state lacks some of so many <see cref="Copies"/>.</summary>
internal readonly record struct CopyLoss(double Size, int Step, int Count)
{
    /// <summary>Whether most pairs of some step have no usual outcome, by which parts could have been seen to differ.</summary>
    public bool IsWeak { get; init; }
}

/// <summary>
/// Parts of a model that no action leads between, and that behave alike, as a room does under each value of a background.
/// Where episodes start anywhere, <see cref="ControlledStates"/> often cannot say which of their cells are one state. A policy
/// for a cell then gives up on the other copies.
/// </summary>
internal sealed class Copies
{
    // The chance that a background takes one other value in a step. From 0.05 to 0.2 did as well on 260 runs under a few bits.
    private const double Flip = 0.1;

    // As [step][cell][action]: the outcomes that are no flips, and at least half as frequent as the commonest.
    private readonly int[][][][] _usual;

    // As [step][cell]: a number that the cells of one part share.
    private readonly int[][] _parts;
    private readonly Dictionary<int, int> _copiesOfPart;

    /// <summary>Finds them.</summary>
    /// <param name="counts">The transitions between cells, out of each step from 0.</param>
    /// <param name="mayFlip">Whether only usual outcomes join parts, which also leaves out the rare ones of actions.</param>
    public Copies(TransitionCounts[] counts, bool mayFlip)
    {
        int tried = counts.Sum(outOf => outOf.Tries.Count(tries => tries > 0));
        int[][][] Usual(TransitionCounts outOf) =>
            [.. outOf.Tries.Select((tries, pair) => UsualOf(outOf[pair].ToArray(), tries, tried)).Chunk(outOf.Actions)];
        _usual = Array.ConvertAll(counts, Usual);
        IEnumerable<int> Joined(int step, int cell, int action) =>
            mayFlip
                ? _usual[step][cell][action]
                : counts[step][(cell * counts[step].Actions) + action].ToArray().Select(outcome => outcome.Next);
        _parts = Parts([1, .. counts.Select(into => into.NextClusters)], Joined);

        // A part that ends in one cell leaves a policy nothing to choose.
        ILookup<int, int> ends = _parts[^1].ToLookup(part => part);
        IGrouping<int, int>[] starts =
        [
            .. Enumerable.Range(0, _parts[1].Length).GroupBy(cell => _parts[1][cell]).Where(part => ends[part.Key].Count() > 1),
        ];
        bool Matches(IEnumerable<int> own, IEnumerable<int> other) => own.All(cell => other.Any(twin => BehaveAlike(cell, twin)));
        _copiesOfPart = starts.ToDictionary(
            part => part.Key,
            part => starts.Count(other => other == part || (Matches(part, other) && Matches(other, part)))
        );
    }

    /// <summary>What a model's cover may lose by them; nothing if a bound has room for every cell.</summary>
    /// <param name="model">The cells and their clusters.</param>
    /// <param name="reach">Of each cluster, as <c>[step][cluster]</c>.</param>
    /// <param name="states">The controlled state of each cluster, if those have policies too.</param>
    /// <param name="bound">The bound on states.</param>
    public static CopyLoss Cost<T>(ClusterModel<T> model, double[][] reach, int[][]? states, int? bound)
    {
        int[] steps = [.. Enumerable.Range(2, model.Horizon - 1)];
        if (Array.TrueForAll(steps, step => model[step].CellSizes().Count(size => size > 0) <= bound))
        {
            return default;
        }

        TransitionCounts[] counts = model.CellCounts();
        Copies[] found = [new(counts, mayFlip: false), new(counts, mayFlip: true)];
        CopyLoss CostOf(int step, int[] cells)
        {
            double reached = cells.Select(cell => model[step].Names[cell]).Distinct().Sum(cluster => reach[step][cluster]);
            int count = found.Max(copies => cells.Max(cell => copies.Of(step, cell)));
            return new(Math.Max(0, reached * (count - cells.Length) / cells.Length), step, count);
        }

        IEnumerable<CopyLoss> Costs(int step) =>
            model[step]
                .Names.Index()
                .GroupBy(cell => states?[step][cell.Item] ?? cell.Item, cell => cell.Index)
                .Select(cells => CostOf(step, [.. cells]));
        static bool IsSparse(int[][][] usual) =>
            2 * usual.Sum(actions => actions.Count(outcomes => outcomes is [])) > usual.Sum(actions => actions.Length);
        return steps.SelectMany(Costs).MaxBy(loss => loss.Size) with { IsWeak = found[0]._usual.Skip(1).Any(IsSparse) };
    }

    /// <summary>How many copies there are of a cell's part, with that one.</summary>
    public int Of(int step, int cell) => _copiesOfPart.GetValueOrDefault(_parts[step][cell], 1);

    // One stray outcome would join two copies, so flips must be expected to give less than one in all the pairs.
    private static int[] UsualOf((int Next, int Count)[] outcomes, int tries, int pairs)
    {
        int most = outcomes.DefaultIfEmpty().Max(outcome => outcome.Count);
        bool IsUsual(int count) => 2 * count >= most && pairs * (1 - Binomial.CDF(Flip, tries, count - 1)) < 1;
        return [.. outcomes.Where(outcome => IsUsual(outcome.Count)).Select(outcome => outcome.Next)];
    }

    // The start is left out, since it leads to every part.
    private int[][] Parts(int[] cells, Func<int, int, int, IEnumerable<int>> joined)
    {
        List<int> leaders = [];
        int[][] nodes = Array.ConvertAll(cells, count =>
        {
            int[] added = [.. Enumerable.Range(leaders.Count, count)];
            leaders.AddRange(added);
            return added;
        });
        int Leader(int node)
        {
            while (leaders[node] != node)
            {
                node = leaders[node] = leaders[leaders[node]];
            }

            return node;
        }

        for (int step = 1; step < _usual.Length; step++)
        {
            foreach ((int cell, int[][] byAction) in _usual[step].Index())
            {
                foreach (int next in byAction.SelectMany((_, action) => joined(step, cell, action)))
                {
                    leaders[Leader(nodes[step + 1][next])] = Leader(nodes[step][cell]);
                }
            }
        }

        return Array.ConvertAll(nodes, step => Array.ConvertAll(step, Leader));
    }

    // Takes the same actions from two cells of step 1. Routes that meet from the one must meet from the other.
    private bool BehaveAlike(int first, int second)
    {
        HashSet<(int Own, int Twin)> matched = [(first, second)];
        foreach (int[][][] usual in _usual.Skip(1))
        {
            matched =
            [
                .. matched
                    .SelectMany(cells => usual[cells.Own].Zip(usual[cells.Twin]))
                    .Where(outcomes => outcomes is ([_], [_]))
                    .Select(outcomes => (outcomes.First[0], outcomes.Second[0])),
            ];
            if (
                matched.DistinctBy(cells => cells.Own).Count() < matched.Count
                || matched.DistinctBy(cells => cells.Twin).Count() < matched.Count
            )
            {
                return false;
            }
        }

        return true;
    }
}
