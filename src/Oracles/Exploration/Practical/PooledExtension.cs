using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>
/// EPCE and EPCR in the default setting: pool transitions, cluster x′ by its kinematics, fit P(cluster | x, a), plan by
/// replay, and draw more while the step is in doubt.
/// </summary>
internal sealed class PooledExtension<T> : IExtension<T>
{
    private readonly Sampler<T> _sampler;
    private readonly IKinematics<T> _kinematics;
    private readonly IOneContextRegression<T> _oracle;
    private readonly PracticalSetting _setting;
    private readonly EpisodeBudget<T> _budget;
    private readonly RunReport<T> _report;
    private readonly StepState<T>[] _steps;
    private readonly int _states;
    private readonly int _tests;

    public PooledExtension(
        Sampler<T> sampler,
        IKinematics<T> kinematics,
        IOneContextRegression<T> oracle,
        PracticalSetting setting,
        ExplorationRequest request,
        OracleContext context
    )
    {
        (_sampler, _kinematics, _oracle, _setting, _states) = (sampler, kinematics, oracle, setting, request.States);
        _tests = (int)Math.Min(1 << 20, (long)_states * setting.TestObservationsPerState);
        _budget = new(sampler, request, context.Epsilon, least: Math.Max(15, 2 * sampler.ActionCount));
        _steps = [.. Enumerable.Range(0, sampler.Horizon + 1).Select(_ => new StepState<T>())];
        _steps[1].Frontier = new(sampler.Uniform);
        _report = new(_steps, hasChoices: sampler.ActionCount > 1, context.Epsilon);
    }

    public long LeastBudget => (long)_budget.Least * (_sampler.Horizon - 1);

    public IReadOnlyList<IPolicy<T>>? Extend(PolicyCover<T> covers, IReadOnlyList<IPolicy<T>> backupCover, OracleContext context)
    {
        int step = covers.Horizon;
        (StepState<T> here, StepState<T> next) = (_steps[step], _steps[step + 1]);
        here.Frontier.Backup = [.. here.EarlierPolicies.Intersect(backupCover)];
        bool isOpening = !here.IsOpened;
        Trajectories<T>? arrivals = null;
        if (isOpening)
        {
            // An earlier round's shortfall stands until there are new episodes to judge by; confused states stay confused.
            int queries = _budget.Opening(step);
            (here.IsOpened, here.Verdict) = (true, queries > 0 ? here.Verdict & ~Verdict.FellShort : here.Verdict);
            arrivals = Draw(step, queries, null, context.Split("opening"));
        }
        else if (next.AsksForMore)
        {
            next.AsksForMore = false;
            Draw(step, _budget.TopUp(step, urgent: true), null, context.Split("retry"));
        }

        Fit(step, context);
        if (isOpening && MustGoBack(step, arrivals))
        {
            return null;
        }

        for (int attempt = 0; More(step, attempt) is > 0 and int more; attempt++)
        {
            Draw(step, more, _report.IsStarved(step + 1) ? here.Doubt : null, context.Split("top-up", attempt));
            Fit(step, context.Split("refit", attempt));
        }

        return next.Frontier.Policies;
    }

    public bool WantsAnotherRound(int finishedRounds, OracleContext context)
    {
        CheckLastStep(context);
        double[] doubts = _report.Assess(context);
        if (finishedRounds >= _setting.Rounds || _report.IsSettled(_budget.IsCapped) || !_budget.PlanRound(doubts))
        {
            return false;
        }

        Array.ForEach(_steps[1..], step => step.StartRound());
        return true;
    }

    // Departure: the last round has seen every earlier round's samples, so only its policies are returned.
    public ExplorationResult<T> Finish(IReadOnlyList<PolicyCover<T>> rounds, IReadOnlyList<string> warnings) =>
        new(rounds[^1], _sampler.Cost)
        {
            Rounds = rounds,
            Warnings = [.. warnings, .. _report.Warnings()],
            LearnedSteps =
            [
                .. Enumerable.Range(1, _sampler.Horizon).Select(step => _report.Describe(step, _budget.Spent(step - 1))),
            ],
            Planner = _sampler.Horizon > 1 ? new RewardPlanner<T>(Models(_sampler.Horizon - 1), _oracle) : null,
        };

    // This step's roll-ins are the test of the step before. If that fails they are also the cheapest cure, because they
    // hold many samples of a thin target.
    private bool MustGoBack(int step, Trajectories<T>? arrivals)
    {
        StepState<T> here = _steps[step];

        // Only the first of a run of failures is retried: the later ones inherit its shortfall.
        bool hasFailed = here.FellShort && !_steps[step - 1].FellShort;
        if (arrivals is not null && (hasFailed || here.Model.Impurity > 0))
        {
            _steps[step - 1].Pool.Add(arrivals, 0);
        }
        else if (hasFailed && _budget.TopUp(step - 1, urgent: true) > 0)
        {
            here.AsksForMore = true;
        }
        else
        {
            return false;
        }

        // The verdict was on policies that are about to be replaced; the next step's check covers the new ones.
        here.Verdict = Verdict.AsPredicted;
        return true;
    }

    private int More(int step, int attempt) =>
        _report.IsAlarming(step, attempt) ? _budget.TopUp(step, urgent: true)
        : _report.IsStarved(step + 1) ? _budget.TopUp(step, urgent: false)
        : 0;

    // Returns the episodes if they were kept from the step before on.
    private Trajectories<T>? Draw(int step, int queries, Doubt? doubt, OracleContext context)
    {
        if (queries == 0)
        {
            return null;
        }

        (StepState<T> here, long before) = (_steps[step], _sampler.Cost.Queries);
        _kinematics.Draw(here.Frontier, _kinematics.Share(queries, _tests), _tests, context.Split("kinematics"));
        int episodes = queries - (int)(_sampler.Cost.Queries - before);

        // An episode goes on past its step at no cost in episodes, and its tail joins the later pools.
        int last = Math.Min(_sampler.Horizon, step + 1 + TailLength(step));
        IPolicy<T>[] rollIns = here.Frontier.RollIns(episodes, doubt is null ? here.Pool.From : [], doubt?.ByCluster, context);
        int turn = context.Seed.CreateStream().Next(_sampler.ActionCount),
            arrival = here.Frontier.IsThin ? 1 : 0;
        var draw = new Draw<T>(rollIns, step, last)
        {
            KeepsArrival = arrival == 1,
            Actions = doubt is null
                ? [.. Enumerable.Range(turn, episodes).Select(episode => episode % _sampler.ActionCount)]
                : null,
            RollOut = doubt?.Probe(here.Model, step, context),
        };
        Trajectories<T> drawn = _sampler.Play(draw, context);
        for (int current = step; current < last; current++)
        {
            _steps[current].Pool.Add(drawn, arrival + current - step);
        }

        here.Verdict |= here.Frontier.Check(rollIns, drawn.Observations[arrival], context);
        _budget.Charge(step, queries);
        return draw.KeepsArrival ? drawn : null;
    }

    // Long tails pay where transitions are random. Elsewhere they only cost time, and with long vectors memory too.
    private int TailLength(int step) =>
        _sampler.Dimension <= 256 && _steps[step].Frontier.Plans.Select(plan => plan.Reach).DefaultIfEmpty().Min() < 0.98 ? 3 : 1;

    private void Fit(int step, OracleContext context)
    {
        StepState<T> here = _steps[step];
        IJointPredictor<T> signatures = _kinematics.Estimate(here.Frontier, here.Pool, _tests, context.Split("signatures"));
        here.Model = new(
            here.Pool,
            step == 1 ? null : _steps[step - 1].Model,
            signatures,
            _oracle,
            _sampler.ActionCount,
            _states,
            context
        );
        _steps[step + 1].Frontier = new(Models(step), _states, context);
        here.Doubt = Doubt.Of(here.Frontier, here.Model, _steps[step + 1].Frontier);
    }

    // No later roll-in checks the last step's policies, so they get a few episodes of their own.
    private void CheckLastStep(OracleContext context)
    {
        int step = _sampler.Horizon,
            episodes = (int)Math.Min(_sampler.Remaining, _budget.Spent(step - 1) / 10);
        if (episodes > 0)
        {
            Frontier<T> last = _steps[step].Frontier;
            IPolicy<T>[] rollIns = last.RollIns(episodes, [], null, context);
            _steps[step].Verdict = last.Check(rollIns, _sampler.Play(new(rollIns, step, step), context).Observations[0], context);
            _budget.Charge(step - 1, episodes);
        }
    }

    private StepModel<T>[] Models(int count) => Array.ConvertAll(_steps[1..(count + 1)], step => step.Model);
}
