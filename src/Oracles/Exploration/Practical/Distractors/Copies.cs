using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// Parts of a model that no action leads between, and that behave alike, as a room does under each value of a background.
/// Where episodes start anywhere, <see cref="ControlledStates"/> often cannot say which of their cells are one state. A policy
/// for a cell then gives up on the other copies.
/// </summary>
internal sealed class Copies
{
    // As [step][cell]: a number that the cells of one part share.
    private readonly int[][] _parts;
    private readonly Dictionary<int, int> _copiesOfPart;

    /// <summary>Finds them.</summary>
    /// <param name="counts">The transitions between cells, out of each step from 0.</param>
    /// <param name="usual">Their usual outcomes.</param>
    /// <param name="mayFlip">Whether only those join parts, which also leaves out the rare outcomes of actions.</param>
    public Copies(TransitionCounts[] counts, UsualOutcomes usual, bool mayFlip)
    {
        IEnumerable<int> All(int step, int cell) => counts[step].Table.NextFrom(cell).ToArray();
        Usual = usual;
        _parts = Parts([1, .. counts.Select(into => into.NextClusters)], mayFlip ? usual.From : All);

        // A part that ends in one cell leaves a policy nothing to choose.
        ILookup<int, int> ends = _parts[^1].ToLookup(part => part);
        IGrouping<int, int>[] starts =
        [
            .. Enumerable.Range(0, _parts[1].Length).GroupBy(cell => _parts[1][cell]).Where(part => ends[part.Key].Count() > 1),
        ];
        bool Matches(IEnumerable<int> own, IEnumerable<int> other) =>
            own.All(cell => other.Any(twin => usual.BehaveAlike(cell, twin)));
        _copiesOfPart = starts.ToDictionary(
            part => part.Key,
            part => starts.Count(other => other == part || (Matches(part, other) && Matches(other, part)))
        );
    }

    public UsualOutcomes Usual { get; }

    /// <summary>Those of a model if its background never flips, and those if it may, as far as it has any.</summary>
    public static Copies[] In<T>(ClusterModel<T> model)
    {
        // Each copy has a start, and ends in two cells or more.
        if (model.Horizon < 2 || model[model.Horizon].Names.Length < 4 || model[1].CellSizes().Count(size => size > 0) < 2)
        {
            return [];
        }

        TransitionCounts[] counts = model.CellCounts();
        var usual = new UsualOutcomes(counts);
        var apart = new Copies(counts, usual, mayFlip: false);
        var flipping = new Copies(counts, usual, mayFlip: true);
        bool areSame = apart._parts.Zip(flipping._parts).All(step => step.First.SequenceEqual(step.Second));
        return Array.FindAll<Copies>(areSame ? [apart] : [apart, flipping], copies => copies.PartsAt(1).Length > 0);
    }

    /// <summary>How many copies there are of a cell's part, with that one.</summary>
    public int Of(int step, int cell) => _copiesOfPart.GetValueOrDefault(_parts[step][cell], 1);

    /// <summary>The cells at a step of each part that has copies.</summary>
    public int[][] PartsAt(int step) =>
        [
            .. Enumerable
                .Range(0, _parts[step].Length)
                .Where(cell => Of(step, cell) > 1)
                .GroupBy(cell => _parts[step][cell], (_, cells) => cells.ToArray()),
        ];

    // The start is left out, since it leads to every part. A part is named by its first node, however it was joined.
    private static int[][] Parts(int[] cells, Func<int, int, IEnumerable<int>> joined)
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

        for (int step = 1; step + 1 < cells.Length; step++)
        {
            for (int cell = 0; cell < cells[step]; cell++)
            {
                foreach (int next in joined(step, cell))
                {
                    (int own, int other) = (Leader(nodes[step][cell]), Leader(nodes[step + 1][next]));
                    leaders[Math.Max(own, other)] = Math.Min(own, other);
                }
            }
        }

        return Array.ConvertAll(nodes, step => Array.ConvertAll(step, Leader));
    }
}
