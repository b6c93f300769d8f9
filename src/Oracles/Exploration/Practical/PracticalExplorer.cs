using Microsoft.Extensions.Logging;
using Oracles.Planning;
using Oracles.Sampling;

namespace Oracles.Exploration;

/// <summary>One run of the default setting. <see cref="Rounds"/> follows the lines of docs/default-explorer.md.</summary>
internal sealed class PracticalExplorer<T>
{
    // A budget must hold so many episodes for each step after the first, and for each action there.
    private const long LeastForStep = 15;
    private const long LeastForAction = 2;

    // The clusters of the first rounds multiply in any environment.
    private const int FirstHopelessRound = 3;

    // A weak oracle never stops finding clusters. Not tuned.
    private const int MostRetests = 3;

    private readonly Sampler<T> _sampler;
    private readonly IOneContextRegression<T> _oracle;
    private readonly ExplorationRequest _request;
    private readonly OracleContext _context;
    private readonly ClusterModel<T> _model;
    private readonly ModelLearner<T> _learner;
    private readonly Homogeneity<T> _homogeneity;
    private readonly EpisodeSource<T> _source;
    private readonly RunLog _log;
    private readonly Spending _spending;
    private int _batches;

    public PracticalExplorer(
        IEpisodicEnvironment<T> environment,
        IOneContextRegression<T> oracle,
        Func<Sampler<T>, IKinematics<T>> kinematics,
        ExplorationRequest request,
        OracleContext context,
        ILogger? logger
    )
    {
        _sampler = new(environment, request.Episodes);
        _oracle = oracle;
        _request = request;
        _context = context;
        request.RequireEpisodes(Math.Max(LeastForStep, LeastForAction * _sampler.ActionCount) * (_sampler.Horizon - 1));
        _model = new(_sampler.Horizon, _sampler.ActionCount);
        _learner = new(_model, oracle, kinematics(_sampler), request.Bound, context);
        _homogeneity = new(_model);
        _source = new(_sampler, request, context.Seed);
        _log = new(request, _model.Horizon, logger);
        _spending = new(_model.Horizon);
    }

    // Half of ε, so that a run which may draw more does not end at the edge of a warning.
    private double Aim => _context.Epsilon / 2;

    private Doubt Doubt => _learner.Doubt;

    private Quota Safe => Quota.Safe(_model, _learner.Caution, _context);

    private bool CanDraw => _model.Horizon > 1 && _source.Remaining > 0 && !_model.Pool.IsFull && !_learner.IsOverfull;

    public ExplorationResult<T> Run(int mostRounds)
    {
        try
        {
            return Finish(Rounds(mostRounds), mostRounds);
        }
        finally
        {
            _source.Flush();
        }
    }

    private List<Assessment<T>> Rounds(int mostRounds)
    {
        var rounds = new List<Assessment<T>>();
        for (int round = 1; ; round++)
        {
            OracleContext context = _context.Split("round", round);
            RoundGoal goal = Goal(rounds, round == mostRounds);

            // Lines 1 to 4.
            long before = _sampler.Cost.Queries;
            while (CanDraw && !IsOver(goal))
            {
                OracleContext drawing = _context.Split("batch", _batches);
                Learn(_source.Recorded(_model.Pool) ?? _source.Draw(_model, Doubt, goal, _learner.Kinematics, drawing));
                _log.Advance(round, StepsDone(goal, before), _sampler.Cost);
            }

            // Lines 5 and 6. The second is spared where line 7 is sure to repeat it.
            bool MustEnd() => round == mostRounds || !CanDraw;
            if (!MustEnd() && _learner.CanDistrust)
            {
                TestDistinct(context.Split("distinct"));
            }

            _learner.Test(testsAll: false, context);
            Assessment<T>? assessment = MustEnd()
                ? null
                : Assessor(rounds, isProvisional: !HasTriedEnough(), context).Assess();

            // Line 7.
            if (assessment is null || MayEnd(assessment, round))
            {
                while (_source.Recorded(_model.Pool) is { } batch)
                {
                    Learn(batch);
                }

                assessment = Conclude(rounds, context.Split("all"));
            }

            rounds.Add(assessment);
            _log.Advance(round, _model.Horizon, _sampler.Cost);
            if (MustEnd() || MayEnd(assessment, round))
            {
                return rounds;
            }
        }
    }

    private RoundGoal Goal(List<Assessment<T>> rounds, bool isLast)
    {
        double excess = rounds.Count == 0 ? 1 : rounds[^1].Bound / Aim;
        long drawn = _sampler.Cost.Queries;
        return rounds.Count > 0 && excess <= 1 && !isLast
            ? RoundGoal.TopUp(Safe, drawn, _model.Occupied, isRepeated: rounds is [.., var before, _] && before.Bound <= Aim)
            : RoundGoal.Of(rounds.Count + 1, isLast && _request.Episodes is not null, drawn, excess, _context);
    }

    private bool IsOver(RoundGoal goal) => _model.Occupied >= goal.TooManyClusters || IsMet(goal);

    private bool IsMet(RoundGoal goal) =>
        Doubt.FirstShortOf(goal.Quota) is null && (_sampler.Cost.Queries >= goal.Queries || (goal.IsTopUp && HasTriedEnough()));

    // Only a cap makes it safe to hope that the clusters will stop multiplying.
    private bool MayEnd(Assessment<T> assessment, int round) =>
        IsSettled(assessment) || (assessment.IsHopeless && _request.Episodes is null && round >= FirstHopelessRound);

    private bool IsSettled(Assessment<T> assessment) => assessment.Bound <= Aim && HasTriedEnough();

    private bool HasTriedEnough() =>
        _model.ActionCount == 1 || (Doubt.FirstShortOf(Safe) is null && !_learner.Kinematics.HasUntested(_model, Doubt));

    private int StepsDone(RoundGoal goal, long before) =>
        (int)
            Math.Min(
                Doubt.FirstShortOf(goal.Quota) ?? _model.Horizon,
                _model.Horizon * (_sampler.Cost.Queries - before) / (double)Math.Max(1, goal.Queries - before)
            );

    // Lines 3 and 4: pool the batch, and fit the steps for which it holds news.
    private void Learn(Batch<T> batch)
    {
        OracleContext context = _context.Split("learn", _batches++);
        int[] before = _model.Pool.Counts;
        _model.Add(batch, _sampler.Dimension, context);
        _spending.Add(batch.Cost.Queries, before, _model.Pool.Counts);
        _learner.Fit(context);
    }

    // Line 5. A distinct cluster gets few samples and no test by the oracle, so two states would stay in one.
    private void TestDistinct(OracleContext context)
    {
        bool OneFails() => _homogeneity.Test(Doubt.Reach, testsAll: false, context).Size > context.Epsilon;
        if (!OneFails())
        {
            return;
        }

        // Its last fit may only have been too early.
        _learner.Test(testsAll: true, context);
        if (OneFails())
        {
            _learner.Distrust();
        }
    }

    // Line 6.
    private Assessor<T> Assessor(List<Assessment<T>> earlier, bool isProvisional, OracleContext context) =>
        new(_model, _learner, _oracle, _request.Bound, earlier.ConvertAll(round => round.Census), context)
        {
            Queries = _sampler.Cost.Queries,
            IsProvisional = isProvisional,
        };

    // Line 7. A state that is found gives its neighbours finer ways, and no run may vouch before its tests have had them.
    private Assessment<T> Conclude(List<Assessment<T>> earlier, OracleContext context)
    {
        _learner.Test(testsAll: true, context);
        Assessment<T> assessment = Assessor(earlier, isProvisional: false, context).AssessForTheEnd();
        for (int again = 1; again <= MostRetests && assessment.Bound <= _context.Epsilon && _learner.IsStale; again++)
        {
            _learner.Retest(context.Split("again", again));
            assessment = Assessor(earlier, isProvisional: false, context.Split("again", again)).AssessForTheEnd();
        }

        return assessment;
    }

    // Line 8.
    private ExplorationResult<T> Finish(List<Assessment<T>> rounds, int mostRounds)
    {
        bool hasEpisodes = _source.Remaining > 0;
        Loss bySkills = Unparted.Of(_learner.Steps.SelectMany(step => step.Skills), Doubt.Reach, _context);
        Loss byVectors = _homogeneity.Test(Doubt.Reach, testsAll: true, _context.Split("homogeneity"));
        var findings = new Findings<T>(rounds[^1], _learner.Steps, _context.Epsilon)
        {
            ChangedStep = _source.Check(_model, Doubt, _context.Split("check")),
            Drift = Drift.In(_model, _context),
            RereadSteps = Rereading.StepsThatDiffer(_model, _context),
            OfEnvironment = _sampler.Warnings,
            Unparted = Loss.Worst([byVectors, bySkills]),
            Remainder = Remainder.Of(_model, Doubt.Reach, _context.Split("remainder")),
            Misreading = Misreading.Of(_model, _context),
            Copies = CopyLoss.Of(_model, Doubt.Reach, rounds[^1].ControlledStates, rounds[^1].Lookalikes, _request.Bound),
            Echo = Echoes.In(_model, Doubt.Reach, _request.Bound, _context),
        };
        var diagnosis = new Diagnosis<T>(findings, _request.Bound, _context.Epsilon)
        {
            HasTriedEnough = HasTriedEnough(),
            IsPpe = _learner.IsPpe,
            Limit =
                _model.Pool.IsFull ? RunLimit.Memory
                : hasEpisodes && rounds.Count == mostRounds ? RunLimit.Rounds
                : RunLimit.Episodes,
        };
        long[] spent = _spending.Of(_sampler.Cost.Queries);
        return _log.Finish(
            new ExplorationResult<T>(rounds[^1].Planned.Cover, _sampler.Cost)
            {
                Rounds = rounds.ConvertAll(round => round.Planned.Cover),
                GapBound = findings.GapBound,
                WarningDetails = [.. diagnosis.Warnings()],
                LearnedSteps =
                [
                    .. Enumerable.Range(1, _model.Horizon).Select(step => rounds[^1].Planned.Describe(step, spent[step])),
                ],
                Planner = _model.Horizon > 1 ? new RewardPlanner<T>(_model, _oracle) : null,
                Trace = new RunTrace<T>(
                    _model,
                    rounds[^1].Planned,
                    [
                        .. rounds.SkipLast(1).Select(round => (round.Queries, round.Bound)),
                        (_sampler.Cost.Queries, findings.GapBound),
                    ]
                ),
            }
        );
    }
}
