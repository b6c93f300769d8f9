using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Lines 4 and 5: keeps the clusters of all steps up with the pool, and the doubt up with the clusters.</summary>
internal sealed class ModelLearner<T>
{
    // Set on a river behind three persistent bits, whose rarest state is entered much as its neighbour is.
    private const int MostCaution = 4;

    // A fit with so many times the distinct clusters of any distrusted step has found the states in them. Not tuned.
    private const int Finer = 2;

    private readonly ClusterModel<T> _model;
    private readonly IKinematics<T> _ownKinematics;
    private readonly WayInKinematics<T> _wayIn = new();
    private readonly bool _isThreadSafe;
    private readonly OracleContext _context;
    private int _leastBeyond;

    public ModelLearner(
        ClusterModel<T> model,
        IOneContextRegression<T> oracle,
        IKinematics<T> kinematics,
        int? bound,
        OracleContext context
    )
    {
        _model = model;
        _ownKinematics = kinematics;
        _isThreadSafe = oracle.IsThreadSafe;
        _context = context;
        _leastBeyond = model.Horizon - News.NeverWaiting;
        model.IsControlled = IsPpe;
        Steps = [.. Enumerable.Range(1, model.Horizon).Select(step => new StepLearner<T>(model, step, oracle, bound))];
        Doubt = Doubt.Of(model, context);
    }

    /// <summary>From step 1.</summary>
    public StepLearner<T>[] Steps { get; }

    public Doubt Doubt { get; private set; }

    /// <inheritdoc cref="DistractorVerdict.Noticed"/>
    public Persistence? Noticed { get; set; }

    public bool IsPpe => _ownKinematics.KeepsToControlledStates;

    /// <summary>PPE's while the clusters are controlled states, since finer ways in only feed distractors that persist.</summary>
    public IKinematics<T> Kinematics => _model.IsControlled ? _wayIn : _ownKinematics;

    /// <summary>
    /// How many times the usual tries a run needs before it may stop. Each cell is parted, or planned for, on its own evidence,
    /// so a state that distractors cut into several needs as many times the tries.
    /// </summary>
    public int Caution =>
        Math.Min(MostCaution, _model.IsControlled ? _model.CellsForEachCluster : Noticed?.ClustersForEachState ?? 1);

    public bool IsOverfull => Array.Exists(Steps, step => step.IsOverfull);

    /// <summary>Whether <see cref="Distrust"/> would leave every step well within its limit on clusters.</summary>
    public bool CanDistrust => Array.TrueForAll(Steps, step => step.CanDistrust);

    /// <summary>Whether <see cref="Retest"/> has anything to do.</summary>
    public bool IsStale => Array.Exists(Steps, step => step.IsStale);

    private StepSweep Sweep => new(_model.Horizon, TransitionTable.Widest(Doubt.Tables), _isThreadSafe);

    /// <summary>Fits the steps for which the pool holds news.</summary>
    public void Fit(OracleContext context)
    {
        bool reachesHorizon = _model[_model.Horizon].Occupied > 1;
        Sweep.ForwardsPostponing(context, (step, call) => Steps[step - 1].Update(reachesHorizon, call));
        Settle();
    }

    /// <summary>Makes no cluster distinct until far more are, so that each keeps its samples and is tested.</summary>
    public void Distrust()
    {
        int most = Enumerable.Range(1, _model.Horizon).Max(step => _model[step].Occupied);
        for (int step = 1; step <= _model.Horizon; step++)
        {
            _model.Replace(step, _model[step].Distrusted(Finer * most));
        }
    }

    /// <summary>Tests backwards, since a state found by its ways in gives the step before a new way out.</summary>
    public void Test(bool testsAll, OracleContext context)
    {
        // Beyond the frontier a test can wait, as long as each round moves it.
        int[] beyond = [.. Enumerable.Range(1, _model.Horizon).Where(step => News.IsBeyondFrontier(_model, step))];
        int[] waiting = beyond.Length < _leastBeyond ? beyond : [];
        _leastBeyond = Math.Min(_leastBeyond, beyond.Length);
        bool IsDue(int step) => testsAll || ((!_model[step].RecognisesAll || _model[step].HasUnions) && !waiting.Contains(step));

        Sweep.Backwards(context, Reviews(IsDue, testsAll));
        Settle();
    }

    /// <summary>Tests the stale steps forwards, which carries the ways of a new state to the last step.</summary>
    public void Retest(OracleContext context)
    {
        Sweep.Forwards(context, Reviews(step => Steps[step - 1].IsStale, testsAll: true));
        Settle();
    }

    /// <summary>Joins the cells into controlled states from now on, or parts them again.</summary>
    public void Turn(bool isControlled)
    {
        if (isControlled)
        {
            // All outcomes of one observation share its distractors, and have actions in other shares than episodes do.
            _model.ForgetResets();
        }
        else
        {
            Noticed = null;
            _model.HasDistractors = false;
            Array.ForEach(Steps, step => step.Ungroup());
        }

        _model.IsControlled = isControlled;
        Settle();
    }

    private Action<int, OracleContext> Reviews(Func<int, bool> isDue, bool testsAll)
    {
        bool isOverfull = IsOverfull;
        return (step, context) =>
        {
            if (!isOverfull && isDue(step))
            {
                bool[]? sides = step > 1 ? Kinematics.Sides(_model, step, context.Split("kinematics")) : null;
                Steps[step - 1].Review(testsAll, sides, context);
            }
        };
    }

    // PPE works out the controlled states afresh, since steps that once split on a distractor would each vouch for the other.
    private void Settle()
    {
        if (_model.IsControlled)
        {
            TransitionCounts[] cells = _model.CellCounts();
            int[][] states = ControlledStates.Of(cells, _context);

            // Distractors that were sure are still there once most cells are rid of them, and would cut those of the first steps.
            _model.HasDistractors = Noticed is not null || Persistence.Of(cells, states) is not null;
            for (int step = 1; step <= _model.Horizon; step++)
            {
                Steps[step - 1].Regroup(states[step]);
            }
        }

        Doubt = Doubt.Of(_model, _context);
    }
}
