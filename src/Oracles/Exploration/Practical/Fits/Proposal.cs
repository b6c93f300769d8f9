using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>A decoder's cells on trial as a step's clusters.</summary>
internal sealed class Proposal<T>
{
    // A fit can go wrong. New clusters may lose this share of one old cluster's dependence, and so much for chance. A share of the
    // whole would let a fit of many states join two. Checked on the tuning runs of the `honesty` benchmark.
    private const double MostLost = 0.03;
    private const double ChanceDependence = 10;

    // Of what the actions explain. Checked on the tuning runs of the `bits` benchmark.
    private const double LeastKept = 0.7;

    // Clusters that outnumber a later fit's so many times were cut by distractors: one bit doubles them.
    private const int TooFine = 2;

    private readonly ClusterModel<T> _model;
    private readonly int _step;
    private readonly Ways<T> _ways;
    private readonly OracleContext _context;
    private readonly Clustering<T> _before;
    private readonly Clustering<T> _cells;
    private readonly (int Cell, int Heir)[] _divided;

    public Proposal(ClusterModel<T> model, int step, ICellDecoder<T> decoder, Ways<T> ways, OracleContext context)
    {
        (_model, _step, _ways, _context) = (model, step, ways, context);
        _before = model[step];
        (_cells, _divided) = _before.Refitted(decoder, model.Pool[step], context);
    }

    /// <summary>Whether one of the step's clusters was fitted on too few samples to show that it is one state.</summary>
    public bool AreOldOutgrown { get; init; }

    private CountedStep<T> CountedCells => field ??= _model.Counted(_step, _cells);

    /// <summary>Whether the cells are <em>plain</em>: mostly distinct, and within the bound on states.</summary>
    public bool ArePlain(int? bound) => _cells.AreMostlyDistinct && _cells.Occupied <= (bound ?? int.MaxValue);

    /// <summary>The cells, joined into controlled states between the clusters on either side.</summary>
    public Clustering<T> Controlled() =>
        _cells.Regrouped(
            ControlledStates.At(CountedCells.Into, CountedCells.OutOf, _ways.Tolerance(_context)),
            doubtsUnions: true
        );

    /// <summary>The cells, merged where the ways do not tell them apart; distinct ones only as pieces, or to meet the bound.</summary>
    /// <param name="bound">The bound on states.</param>
    /// <param name="areCells">Whether they are an oracle's own. Those are merged only if the ways speak for their being one.</param>
    public Clustering<T> Merged(int? bound, bool areCells)
    {
        if (areCells && Pieces.Join(CountedCells, _ways, bound) is { } states)
        {
            return _cells.Regrouped(states, doubtsUnions: true);
        }

        int surplus = _cells.Occupied - (bound ?? int.MaxValue);
        if (surplus <= 0 && _cells.Indistinct == 0)
        {
            return _cells;
        }

        // A cluster of one visit may be an outlier, and must not cost two others their being apart.
        int lone = _cells.Sizes.AsSpan().Count(1);
        int MostMerges(int first, int second) => _cells.Sizes[first] == 1 || _cells.Sizes[second] == 1 ? surplus : surplus - lone;
        int[] names = Profile.Merge(
            _ways.Profiles(Enumerable.Range(0, _model.Pool[_step].Count), _cells.Of, _cells.Count),
            _ways.Tolerance(_context),
            (first, second, merges) =>
                _cells.IsDistinct(first) && _cells.IsDistinct(second) && merges >= MostMerges(first, second)
                    ? double.NegativeInfinity
                : areCells ? 0
                : Evidence.Slight
        );
        return _cells.Regrouped(areCells ? Twins.KeptApart(names, _cells.Sizes, bound) : names);
    }

    /// <summary>Gives the step these clusters of the cells unless they explain the ways too little, and says whether it did.</summary>
    /// <param name="clusters">The clusters.</param>
    /// <param name="always">Whether to give them in any case.</param>
    public bool Offer(Clustering<T> clusters, bool always)
    {
        CountedStep<T> counted = clusters == _cells ? CountedCells : _model.Counted(_step, clusters);
        if (!always && (_cells.RecognisesAll ? LosesStates() : counted.Dependence() < NeededDependence(clusters)))
        {
            return false;
        }

        _model.Replace(_step, counted);

        // Nothing says to which part of a divided cell its spared visits belong.
        HashSet<int> divided = [.. _divided.Where(each => !LostSliver(each.Cell, each.Heir)).Select(each => each.Cell)];
        if (divided.Count > 0)
        {
            _model.Forget(_step, visit => _model.Pool[_step][visit].IsSpared && divided.Contains(_before.CellOf[visit]));
        }

        return true;
    }

    // Cells that recognise all may explain less because they have taken in old clusters of outliers, or have dropped a
    // distractor. But they may also be a distractor's values, with every state in each.
    private bool LosesStates() =>
        _cells.Occupied < _before.Occupied
        && CountedCells.DependenceOnActions() < (LeastKept * _model.Counted(_step).DependenceOnActions()) - ChanceDependence;

    // Distinct clusters are worth more than their ways say, unless they were far too fine or rest on too few samples.
    private double NeededDependence(Clustering<T> clusters)
    {
        double explained = _model.Counted(_step).Dependence();
        bool areOldSound = _before.AreMostlyDistinct && !AreOldOutgrown && _before.Occupied < TooFine * clusters.Occupied;
        return areOldSound && !clusters.AreMostlyDistinct
            ? explained + ChanceDependence
            : explained - ChanceDependence - (MostLost * Math.Abs(explained) / Math.Max(1, _before.Occupied));
    }

    // Now and then a fit cuts a few samples off the edge of a large cell, whose visits a run near its cap could not draw again.
    // A rare state that is taken for such a sliver is lost, so slight evidence of other ways will do.
    private bool LostSliver(int cell, int heir)
    {
        int[] members = Array.FindAll([.. _model.Pool[_step].Samples], visit =>
            _before.CellOf[visit] == cell && _before.Recognises(visit)
        );
        int[] hasLeft = Array.ConvertAll(members, visit => _cells.CellOf[visit] == heir ? 0 : 1);
        Profile[] parts = _ways.Profiles(members, hasLeft, 2);
        return hasLeft.Sum() < _context.Epsilon * members.Length
            && parts[0].Difference(parts[1], Profile.Tolerance(_context)) < Evidence.Slight;
    }
}
