using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>
/// Keeps one step's clusters up with the pool: takes the oracle's cells, and splits by test.
/// </summary>
internal sealed class StepLearner<T>(ClusterModel<T> model, int step, IOneContextRegression<T> oracle, int? bound)
{
    /// <summary>A run stops when a step has more clusters than this.</summary>
    public const int MostClusters = 1024;

    /// <summary>Without a bound it also stops at this many that are not distinct, each of which costs tests.</summary>
    public const int MostIndistinct = 256;

    // Ways beyond these share outputs. A cluster has few ways, so they seldom meet within one.
    private const int MostWaysIn = 96;
    private const int MostWaysOut = 48;

    // Beyond this multiple of the bound an oracle's cells are not states. Unless they are distinct, and so may be pieces of
    // states, it is treated as one that has none.
    private const int MostCellsPerState = 4;
    private const int MostCellsAnyway = 64;

    // A cluster that was fitted on fewer may be two states, whatever it recognises.
    private const int SmallCluster = 12;

    // A large fit waits for a new visit for every few samples beyond these. Set on Taxi and on random models of 500 states,
    // where most batches find a new state.
    private const int FreeSamples = 2048;
    private const int SamplesPerVisit = 6;

    // Beyond the frontier a step waits once a fit of so many samples has found nothing. Plain states show by then, and such fits
    // cost the lock a tenth of what later ones would.
    private const int EnoughToWait = 64;

    private bool _hasCells = true;
    private bool _arePlain;
    private int _classified;

    // The clusters' sizes at the last fit, and at the last one that was taken.
    private int[] _sizes = [];
    private int[] _takenSizes = [];
    private LastFit _last;

    /// <summary>Whether the last fit found more clusters than a run may have.</summary>
    public bool IsOverfull { get; private set; }

    /// <summary>Whether the oracle gave most observations a cell of their own.</summary>
    public bool IsMemorised { get; private set; }

    private StepPool<T> Visits => model.Pool[step];

    /// <summary>Fits again if the samples have grown much or hold news of some cluster, unless that can wait.</summary>
    public void Update(bool reachesHorizon, OracleContext context)
    {
        if (
            SamplesPerVisit * (Visits.Count - _last.Visits) < _last.Shown - FreeSamples
            || (_last.Samples >= EnoughToWait && News.IsBeyondFrontier(model, step))
        )
        {
            return;
        }

        HashSet<int> changed = model[step].RecognisesAll ? [] : News.Of(model, step, _last, _hasCells, reachesHorizon);
        if (changed.Count == 0 && !HasGrown() && !HasOutgrown(_sizes))
        {
            return;
        }

        (Ways<T> ways, int[] sample) = Prepare(null, context);
        if (!TakeCells(ways, sample, context))
        {
            Split(ways, sample, changed.Contains, asksNeighbours: false, context);
        }
    }

    /// <summary>Fits again, and tests the clusters that are not distinct, or all of them.</summary>
    public void Review(bool testsAll, bool[]? sides, OracleContext context)
    {
        if (Visits.Count == 0 || IsOverfull)
        {
            return;
        }

        (Ways<T> ways, int[] sample) = Prepare(sides, context);

        bool isTaken = TakeCells(ways, sample, context);

        // The tests look within cells. Those that were joined on fewer ways would stay so for as long as fits are refused.
        if (!isTaken && _hasCells && !Joins(_arePlain) && model[step] is { HasUnions: true, Decoder: MergedDecoder<T> merged })
        {
            Adopt(merged.Inner, ways, context);
        }

        // One cell from an oracle that has cells is its answer to the very test that would follow.
        bool isAnswered = isTaken && model[step].Decoder.Cells == 1;
        bool NeedsTest(int cluster) => !isAnswered && (testsAll || !model[step].IsDistinct(cluster));
        Split(ways, sample, NeedsTest, asksNeighbours: testsAll, context);
    }

    /// <summary>Makes a cluster of the cells of each controlled state, unless the cells can stand for states.</summary>
    /// <param name="states">The state of each cell.</param>
    public void Regroup(int[] states)
    {
        int[] names = model[step].Names;
        if (Joins(_arePlain) && (states.Max() != names.Max() || states.Zip(names).Distinct().Count() > model[step].Count))
        {
            model.Replace(step, model[step].Regrouped(states, doubtsUnions: true));
            _takenSizes = _sizes = [.. model[step].Sizes];
        }
    }

    // Fourfold; or twofold and to where visits are spared. From there the samples hardly grow, and a wrong fit would stay.
    private bool HasGrown() =>
        Visits.Samples.Length > 4 * _last.Samples
        || (2 * _last.Samples < FitSample.Least && Visits.Samples.Length >= FitSample.Least);

    // Whether a small cluster has since tripled. That cannot wait even if all states have been found: without these fits the
    // lock of 500 steps is lost.
    private bool HasOutgrown(int[] sizes)
    {
        Clustering<T> clusters = model[step];
        bool HasTripled(int cluster) =>
            sizes[cluster] is > 0 and < SmallCluster
            && clusters.IsDistinct(cluster)
            && clusters.Sizes[cluster] >= 3 * sizes[cluster];
        return Enumerable.Range(0, sizes.Length).Any(HasTripled);
    }

    // Joined cells part only on evidence, which rare states and slight differences lack. So plain ones need a cause to join.
    private bool Joins(bool arePlain) => model.IsControlled && (model.HasDistractors || !arePlain);

    private (Ways<T> Ways, int[] Sample) Prepare(bool[]? sides, OracleContext context)
    {
        var ways = new Ways<T>(model, step, sides);
        int[] sample = FitSample.Of(model, step, ways, byCluster: !_hasCells, context.Seed.Split("sample"));
        _last = new(
            Visits.Count,
            step < model.Horizon ? model.Pool[step + 1].Count : 0,
            Visits.Samples.Length,
            _hasCells ? sample.Length : 0
        );
        return (ways, sample);
    }

    // False if the oracle has no cells, or if they explain the ways less well than the clusters so far.
    private bool TakeCells(Ways<T> ways, int[] sample, OracleContext context) =>
        _hasCells && Adopt(Cells(ways, sample, context.Split("cells")), ways, context, always: !_hasCells) && _hasCells;

    private void Split(Ways<T> ways, int[] sample, Func<int, bool> needsTest, bool asksNeighbours, OracleContext context)
    {
        var tests = new StepTests<T>(model, step, oracle, ways, sample, _hasCells);
        SplitDecoder<T> split = tests.Run(needsTest, asksNeighbours, context);
        if (_hasCells && split.Cells > tests.Cells)
        {
            Adopt(split, ways, context);
        }
        else if (!_hasCells && (split.Cells > tests.Cells || Visits.Count > 2 * _classified))
        {
            _classified = Visits.Count;
            Adopt(tests.Classifier(split, context.Split("classes")), ways, context);
        }
    }

    // The oracle's own cells for the whole step; one cell if it turns out to have none that could be states.
    private ICellDecoder<T> Cells(Ways<T> ways, int[] sample, OracleContext context)
    {
        // A constant label brings in the visits that no varying one does.
        T[] observations = ways.Observations(sample);
        List<OneContextData<T>> datasets =
        [
            new(observations, new LabelColumn(sample.Length, [])),
            .. ways.Datasets(sample, MostWaysIn, MostWaysOut),
        ];
        IJointPredictor<T> predictor = JointFit.CheckOutputs(oracle.FitJointly(datasets, context), datasets.Count);
        if (predictor is ICellDecoder<T> cells)
        {
            IsMemorised = cells.Cells > MostCellsAnyway && 10 * cells.Cells > 9 * sample.Length;
            IsOverfull = IsMemorised && bound is null && cells.Cells > MostClusters / 2;
            bool areFew = bound is null || cells.Cells <= Math.Max(MostCellsAnyway, (long)MostCellsPerState * bound.Value);
            if (areFew || (!IsMemorised && cells.Cells <= MostClusters && RecognisesMost(cells, observations)))
            {
                return predictor is CellPredictor<T> table ? table.Decoder : cells;
            }
        }

        _hasCells = false;
        return new SingleCell<T>();
    }

    private static bool RecognisesMost(ICellDecoder<T> decoder, T[] observations)
    {
        bool[] recognised = new bool[observations.Length];
        decoder.Decode(observations, new int[observations.Length], recognised);
        return 2 * recognised.AsSpan().Count(true) > observations.Length;
    }

    // False if the proposal is refused.
    private bool Adopt(ICellDecoder<T> decoder, Ways<T> ways, OracleContext context, bool always = false)
    {
        IsOverfull |= decoder.Cells > MostClusters + 1;
        if (IsOverfull)
        {
            return true;
        }

        var proposal = new Proposal<T>(model, step, decoder, ways, context) { AreOldOutgrown = HasOutgrown(_takenSizes) };
        bool arePlain = proposal.ArePlain(bound);
        bool isTaken = proposal.Offer(Joins(arePlain) ? proposal.Controlled() : proposal.Merged(bound, _hasCells), always);
        IsOverfull = bound is null && model[step].Indistinct > MostIndistinct;
        _sizes = [.. model[step].Sizes];
        (_arePlain, _takenSizes) = isTaken ? (arePlain, _sizes) : (_arePlain, _takenSizes);
        return isTaken;
    }
}
