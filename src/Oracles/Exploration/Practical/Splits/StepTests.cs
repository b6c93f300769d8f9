using Oracles.Numerics;
using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Tests one step's clusters on a sample of its visits, and makes a decoder of their parts.</summary>
internal sealed class StepTests<T>
{
    // Members whose predictions give a cluster's centre, to an eighth of their spread.
    private const int ForCentre = 64;

    private readonly ClusterModel<T> _model;
    private readonly int _step;
    private readonly IOneContextRegression<T> _oracle;
    private readonly Ways<T> _ways;
    private readonly int[] _sample;

    // An oracle's cells are tested one by one: a union of them may be too hard for it where each is not.
    private readonly MergedDecoder<T>? _merged;

    public StepTests(ClusterModel<T> model, int step, IOneContextRegression<T> oracle, Ways<T> ways, int[] sample, bool byCell)
    {
        (_model, _step, _oracle, _ways, _sample) = (model, step, oracle, ways, sample);
        _merged = byCell ? model[step].Decoder as MergedDecoder<T> : null;
    }

    /// <summary>The bound on states.</summary>
    public required int? Bound { get; init; }

    /// <summary>Their number before the tests.</summary>
    public int Cells => Current.Cells;

    private ICellDecoder<T> Current => _merged?.Inner ?? _model[_step].Decoder;

    /// <summary>The cells, with those that fail cut into their parts.</summary>
    /// <param name="needsTest">Whether a cluster gets the <see cref="SplitTest{T}"/>.</param>
    /// <param name="mayBeLast">
    /// Whether the run may end on these tests. Then clusters that are not distinct also get the <see cref="NeighbourTest{T}"/>,
    /// and the oracle's skills are measured.
    /// </param>
    /// <param name="context">For the oracle.</param>
    /// <returns>With them the skills, each with a member of its cluster.</returns>
    public (SplitDecoder<T> Split, List<(int Member, Skill Skill)> Skills) Run(
        Func<int, bool> needsTest,
        bool mayBeLast,
        OracleContext context
    )
    {
        List<(int Member, Skill Skill)> skills = [];
        void Note(int member, Skill[] shown) => skills.AddRange(shown.Select(skill => (member, skill)));
        var test = new SplitTest<T>(_oracle, _ways) { OnSkills = mayBeLast ? Note : null };
        ILookup<int, int> members = ByCell(_sample);
        NeighbourTest<T>? neighbours = mayBeLast ? new(_model, _step, test, ByCell, Bound) : null;
        ICellDecoder<T> Parts(int cell)
        {
            int cluster = _merged?.Merged[cell] ?? cell;
            ICellDecoder<T> parts = needsTest(cluster)
                ? test.Run([.. members[cell]], context.Split("test", cell))
                : new SingleCell<T>();
            return parts.Cells == 1 && neighbours is not null && !_model[_step].IsDistinct(cluster)
                ? neighbours.Run(cell, context.Split("neighbours", cell))
                : parts;
        }

        return (new(Current, [.. Enumerable.Range(0, Cells).Select(Parts)]), skills);
    }

    /// <summary>One regression for each part in place of the tree of splits: it costs as little however it was found.</summary>
    public ICellDecoder<T> Classifier(SplitDecoder<T> split, OracleContext context)
    {
        T[] observations = _ways.Observations(_sample);
        int[] labels = CellsOf(_sample);
        split.Refine(observations, labels, new bool[labels.Length]);
        if (Categories.Fit(_oracle, observations, labels, int.MaxValue, context) is not { } predictor)
        {
            return new SingleCell<T>();
        }

        int[] some = [.. labels.Index().GroupBy(each => each.Item, each => each.Index).SelectMany(same => same.Take(ForCentre))];
        int[] classOf = Array.ConvertAll(some, index => labels[index]);
        var classes = new Partition(
            NearestPrediction<T>.Rows(predictor, Array.ConvertAll(some, index => observations[index])).Transpose(),
            classOf,
            Partition.Compact(classOf, labels.Max() + 1)
        );
        return new NearestPrediction<T>(predictor, classes.Means());
    }

    private int[] CellsOf(int[] visits) =>
        _merged?.Inner.Decode(_ways.Observations(visits)) ?? Array.ConvertAll(visits, visit => _model[_step].Of[visit]);

    private ILookup<int, int> ByCell(int[] visits) =>
        CellsOf(visits).Zip(visits).ToLookup(each => each.First, each => each.Second);
}
