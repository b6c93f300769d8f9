using Oracles.Planning;

namespace Oracles.Exploration;

/// <summary>Line 6: assesses a round's clusters, and turns the run to or from controlled states if that calls for it.</summary>
/// <param name="model">The clusters and the pool.</param>
/// <param name="learner">Keeps those clusters.</param>
/// <param name="oracle">Finds <see cref="Lookalikes"/>.</param>
/// <param name="bound">The bound on states.</param>
/// <param name="earlier">Those of the rounds before.</param>
/// <param name="context">For the oracle and the bound.</param>
internal sealed class Assessor<T>(
    ClusterModel<T> model,
    ModelLearner<T> learner,
    IOneContextRegression<T> oracle,
    int? bound,
    List<Census> earlier,
    OracleContext context
)
{
    /// <inheritdoc cref="Assessment{T}.Queries"/>
    public required long Queries { get; init; }

    /// <summary>Whether the assessment will only set the size of the next round.</summary>
    public required bool IsProvisional { get; init; }

    /// <summary>Once distractors are sure the run goes on as PPE would, until its controlled states prove too coarse.</summary>
    public Assessment<T> Assess()
    {
        Assessment<T> assessment = Of(model, learner.Doubt);

        // What refutes the distractors may lie at a step that their ways have yet to reach, and after the turn they never would.
        if (MustJoin(assessment) && learner.IsStale && model.IsWithin(bound))
        {
            learner.Retest(context.Split("before the turn"));
            assessment = Of(model, learner.Doubt);
        }

        learner.Noticed = assessment.Distractors.Noticed;
        if (MustJoin(assessment))
        {
            assessment = Turn(isControlled: true);
        }

        // Even just after that turn, since this may be the run's last assessment.
        return model.IsControlled && !assessment.Distractors.CallForControlledStates ? Turn(isControlled: false) : assessment;
    }

    /// <summary>
    /// The same where the run may end. PCE and PCR join plain cells only to need fewer episodes, so they part them again if that
    /// has left them in more doubt.
    /// </summary>
    public Assessment<T> AssessForTheEnd()
    {
        Assessment<T> assessment = Assess();
        if (!model.IsControlled || learner.IsPpe || assessment.Bound <= context.Epsilon)
        {
            return assessment;
        }

        ClusterModel<T> cells = model.OfCells();
        bool doBetter = cells.ArePlain(bound) && Serve(Of(cells, Doubt.Of(cells, context)), assessment.Bound);
        return doBetter ? Turn(isControlled: false) : assessment;
    }

    private bool MustJoin(Assessment<T> assessment) =>
        !model.IsControlled
        && assessment.Distractors.CallForControlledStates
        && !(model.ArePlain(bound) && Serve(assessment, context.Epsilon));

    // A bound says that plain cells may all be states. Without one, each state that they may share needs a policy too.
    private bool Serve(Assessment<T> cells, double gap) =>
        cells.Bound < gap && !cells.Distractors.AreUnresolved && (bound is not null || cells.Lookalikes is { AreSure: true });

    private Assessment<T> Turn(bool isControlled)
    {
        learner.Turn(isControlled);
        learner.Test(testsAll: !IsProvisional, context.Split("controlled"));
        return Of(model, learner.Doubt);
    }

    private Assessment<T> Of(ClusterModel<T> clusters, Doubt doubt)
    {
        Lookalikes? lookalikes = Lookalikes.In(clusters, oracle, context.Split("lookalikes"));
        return new(clusters, doubt, learner.Noticed, lookalikes, IsProvisional, bound, earlier, context.Split("bound"))
        {
            Queries = Queries,
        };
    }
}
