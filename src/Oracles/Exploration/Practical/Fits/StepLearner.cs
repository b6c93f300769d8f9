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

    // For each cluster. More come from many distractors, and each costs a prediction for every observation.
    private const int MostKeptCells = 4;

    private readonly FitSchedule<T> _schedule = new(model, step);

    // Until the oracle gives no cells that could be states. From then on the tests alone make the clusters.
    private bool _hasCells = true;

    // Of the cells that were last taken.
    private bool _arePlain;

    // The visits when the tests' parts were last fitted as classes.
    private int _classified;

    private List<(int Member, Skill Skill)> _skills = [];

    /// <summary>What the oracle showed in the last tests, each with the cluster that its members are now in.</summary>
    public IEnumerable<ClusterSkill> Skills =>
        _skills.Select(each => new ClusterSkill(step, model[step].Of[each.Member], each.Skill));

    /// <inheritdoc cref="FitSchedule{T}.IsStale"/>
    public bool IsStale => _schedule.IsStale;

    /// <summary>Whether the last fit found more clusters than a run may have.</summary>
    public bool IsOverfull { get; private set; }

    /// <summary>Whether the oracle gave most observations a cell of their own.</summary>
    public bool IsMemorised { get; private set; }

    /// <summary>Whether its clusters could double and stay within the limits, were none distinct.</summary>
    public bool CanDistrust => bound is not null || 2 * model[step].Occupied <= MostIndistinct;

    private StepPool<T> Visits => model.Pool[step];

    // Cells that only the tests made are lost once their union is fitted as one class. Those that were joined as distractors
    // must stay, or nothing could refute that.
    private bool KeepsCells =>
        _hasCells || (model.HasDistractors && model[step].Names.Length <= MostKeptCells * model[step].Count);

    /// <summary>Fits again if the samples have grown much or hold news of some cluster, unless that can wait.</summary>
    /// <returns>The rest of the fit if every visit is recognised, since the next step can then do without it.</returns>
    public Postponed? Update(bool reachesHorizon, OracleContext context)
    {
        if (_schedule.Due(_hasCells, reachesHorizon) is not { } changed)
        {
            return null;
        }

        (Ways<T> ways, int[] sample, Lazy<OracleCells<T>>? cells) = Prepare(null, context);
        void Finish()
        {
            if (!TakeCells(cells?.Value, ways, context))
            {
                Split(ways, sample, changed.Contains, mayBeLast: false, context);
            }
        }

        if (cells is not null && model[step].RecognisesAll)
        {
            return new(() => _ = cells.Value, Finish);
        }

        Finish();
        return null;
    }

    /// <summary>Fits again, and tests the clusters that are not distinct, or all of them.</summary>
    public void Review(bool testsAll, bool[]? sides, OracleContext context)
    {
        if (Visits.Count == 0 || IsOverfull)
        {
            return;
        }

        _schedule.NoteReview();
        (Ways<T> ways, int[] sample, Lazy<OracleCells<T>>? cells) = Prepare(sides, context);
        bool isTaken = TakeCells(cells?.Value, ways, context);

        // The tests look within cells. Those that were joined on fewer ways would stay so for as long as fits are refused.
        if (!isTaken && _hasCells && !Joins(_arePlain) && model[step] is { HasUnions: true, Decoder: MergedDecoder<T> merged })
        {
            Adopt(merged.Inner, ways, context);
        }

        // One cell from an oracle that has cells is its answer to the very test that would follow.
        bool isAnswered = isTaken && model[step].Decoder.Cells == 1;
        bool NeedsTest(int cluster) => !isAnswered && (testsAll || !model[step].IsDistinct(cluster));
        Split(ways, sample, NeedsTest, mayBeLast: testsAll, context);
    }

    /// <summary>Makes a cluster of the cells of each controlled state, unless the cells can stand for states.</summary>
    /// <param name="states">The state of each cell.</param>
    public void Regroup(int[] states)
    {
        int[] names = model[step].Names;
        if (Joins(_arePlain) && (states.Max() != names.Max() || states.Zip(names).Distinct().Count() > model[step].Count))
        {
            model.Replace(step, model[step].Regrouped(states, doubtsUnions: true));
            _schedule.NoteClusters(areNew: true);
        }
    }

    /// <summary>Makes a cluster of each cell again.</summary>
    public void Ungroup()
    {
        model.Replace(step, model[step].Ungrouped());
        _schedule.NoteClusters(areNew: true);
    }

    // Joined cells part only on evidence, which rare states and slight differences lack. So plain ones need a cause to join.
    private bool Joins(bool arePlain) => model.IsControlled && (model.HasDistractors || !arePlain);

    private (Ways<T> Ways, int[] Sample, Lazy<OracleCells<T>>? Cells) Prepare(bool[]? sides, OracleContext context)
    {
        var ways = new Ways<T>(model, step, sides);
        int[] sample = FitSample.Of(model, step, ways, byCluster: !_hasCells, context.Seed.Split("sample"));
        _schedule.NoteFit(shown: _hasCells ? sample.Length : 0);
        return (ways, sample, _hasCells ? OracleCells<T>.Of(oracle, ways, sample, bound, context.Split("cells")) : null);
    }

    // False if the oracle has no cells, or if they explain the ways less well than the clusters so far.
    private bool TakeCells(OracleCells<T>? cells, Ways<T> ways, OracleContext context)
    {
        if (cells is null)
        {
            return false;
        }

        IsMemorised = cells.IsMemorised;
        IsOverfull = IsMemorised && bound is null && cells.Decoder?.Cells > MostClusters / 2;
        if (cells.Decoder is not null)
        {
            return Adopt(cells.Decoder, ways, context);
        }

        _hasCells = false;
        Adopt(new SingleCell<T>(), ways, context, always: true);
        return false;
    }

    private void Split(Ways<T> ways, int[] sample, Func<int, bool> needsTest, bool mayBeLast, OracleContext context)
    {
        var tests = new StepTests<T>(model, step, oracle, ways, sample, KeepsCells) { Bound = bound };
        (SplitDecoder<T> split, _skills) = tests.Run(needsTest, mayBeLast, context);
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

    // False if the proposal is refused.
    private bool Adopt(ICellDecoder<T> decoder, Ways<T> ways, OracleContext context, bool always = false)
    {
        IsOverfull |= decoder.Cells > MostClusters + 1;
        if (IsOverfull)
        {
            return true;
        }

        var proposal = new Proposal<T>(model, step, decoder, ways, context) { AreOldOutgrown = _schedule.AreClustersOutgrown };
        bool arePlain = proposal.ArePlain(bound);
        bool isTaken = proposal.Offer(Joins(arePlain) ? proposal.Controlled() : proposal.Merged(bound, _hasCells), always);
        IsOverfull = bound is null && model[step].Indistinct > MostIndistinct;
        _schedule.NoteClusters(areNew: isTaken);
        if (isTaken)
        {
            _arePlain = arePlain;
        }

        return isTaken;
    }
}
