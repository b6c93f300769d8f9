using Oracles.Sampling;
using static System.FormattableString;

namespace Oracles.Exploration;

/// <summary>What would have stopped a run that was still in doubt.</summary>
internal enum RunLimit
{
    Episodes,
    Rounds,
    Memory,
}

/// <summary>Words a finished run's findings as warnings, each with the likeliest cause and the cure.</summary>
internal sealed class Diagnosis<T>(Findings<T> findings, int? bound, double epsilon)
{
    private const string NoBlockMdp = "It does not look like a Block MDP: its state may be continuous, or partly hidden.";

    public required RunLimit Limit { get; init; }

    /// <summary>Whether the tests have had all the members that they can use.</summary>
    public required bool HasTriedEnough { get; init; }

    /// <summary>Whether the run is PPE's own, whatever its clusters have become.</summary>
    public required bool IsPpe { get; init; }

    private Assessment<T> Last => findings.Last;

    private int[] Found => Last.Census.Clusters;

    private int[] LaterSteps => [.. Enumerable.Range(2, Found.Length - 2)];

    // Slices of many distractors can be too ragged for their persistence to show.
    private string OrPpe =>
        IsPpe || Last.AreControlled || findings.IsDistracted
            ? ""
            : " If the observations carry a past that no action affects, use Ppe.";

    private string IfBoundIsRight =>
        Last.Sampling.Size > epsilon
            ? " If you know it to be right, they are pieces of states: try more episodes, or a stronger oracle."
        : Last.MostDistinct <= bound ? " If you know it to be right, the oracle cuts states into pieces: use a stronger one."
        : "";

    public IEnumerable<ExplorationWarning> Warnings()
    {
        // Where something changed, or the states have no end, nothing else can be judged and no episodes would help.
        ExplorationWarning?[] warnings =
            (Reread() ?? Drifted()) is { } changed ? [changed]
            : Unbounded() is { } unbounded ? [Echoed(), Distracted(), unbounded]
            : [Echoed(), Distracted() ?? Copied(), TooManyStates(), Changed(), Blind() ?? Stuck(), NotStates(), Starved()];
        return warnings.OfType<ExplorationWarning>().Concat(findings.OfEnvironment);
    }

    private ExplorationWarning? Reread() =>
        StepList.Warn(
            WarningKind.NotRepeatable,
            findings.RereadSteps,
            1,
            "the oracle's predictors no longer say of the same observations what they said before. Each fit must return a model of its own that later fits leave alone, a prediction must depend on neither chance nor the rest of its batch, and an observation must not change once it has been shown."
        );

    private ExplorationWarning? Drifted() =>
        StepList.Warn(
            WarningKind.NotRepeatable,
            findings.Drift is { IsOfEnvironment: true } ? [findings.Drift.Step] : [],
            1,
            "later episodes went otherwise than earlier ones, so the environment or its observations changed during the run. Freeze whatever adapts from one episode to the next, such as a running normalisation or a curriculum. If nothing does, episodes share state, or different states look the same to the oracle."
        );

    private ExplorationWarning? Echoed() =>
        StepList.Warn(
            WarningKind.NotBlockMdp,
            findings.Echo is null ? [] : [findings.Echo.Step],
            1,
            $"the observations also show {(findings.Echo?.Of == Past.LastAction ? "the last action" : "the state before, as stacked frames do")}, and some with the same future differ only in that. Each was taken for a state, so no policy need reach the state that they share. Leave the past out of the observations. If it is state to you, the cover may be sound."
        );

    private ExplorationWarning? Distracted() =>
        StepList.Warn(
            WarningKind.PersistentDistractors,
            findings.Distraction is { Step: int step } ? [step] : [],
            findings.Distraction?.Information ?? 0,
            "the observations carry a past that no action affects, such as a background that moves by itself, and the run took that for states, at least at first."
                + (IsPpe ? " Drop those coordinates." : " Use Ppe (--algorithm ppe), which ignores it from the start.")
                + (bound is null ? " If it is state to you, as a dealer's card is, give a bound on states to say so." : "")
        );

    private ExplorationWarning? Copied() =>
        StepList.Warn(
            WarningKind.PersistentDistractors,
            findings.HasCopies ? [findings.Copies.Step] : [],
            Math.Log(findings.Copies.Count),
            $"the states fall into {findings.Copies.Count} copies that behave alike and that no action leads between, and a policy may serve only one. If they differ only by a background, drop those coordinates. If they are all state, as with a goal that is drawn at the start, the cover may be sound: give a bound on states to say so."
        );

    private ExplorationWarning? Unbounded()
    {
        if (findings.MemorisedStep is int memorised)
        {
            return StepList.Warn(
                WarningKind.NotBlockMdp,
                [memorised],
                1,
                $"the oracle took nearly every observation for a state of its own. A table needs observations that repeat and compare by value, which a record that holds an array or a List does not; noisy ones need another oracle. Otherwise: {NoBlockMdp}"
            );
        }

        if (findings.StepPastLimit is int full)
        {
            return StepList.Warn(
                WarningKind.NotBlockMdp,
                [full],
                Found[full],
                $"the states multiplied past the limit for one step, which is {StepLearner<T>.MostClusters}, or {StepLearner<T>.MostIndistinct} that the oracle does not recognise. {NoBlockMdp}{OrPpe}"
            );
        }

        int most = Last.MultiplyingSteps.Select(step => Found[step]).DefaultIfEmpty().Max();
        return StepList.Warn(
            WarningKind.NotBlockMdp,
            Last.MultiplyingSteps,
            most,
            $"the clusters kept multiplying with the samples, to {most}. {NoBlockMdp} If you know that it is one, give a bound on its states.{OrPpe}"
        );
    }

    private ExplorationWarning? TooManyStates() =>
        StepList.Warn(
            WarningKind.StateBoundTooLow,
            Last.OverfullSteps,
            Found.Max(),
            $"up to {Found.Max()} clusters need policies of their own, so the bound of {bound} on states is too low. Raise it, or use auto."
                + IfBoundIsRight
                + OrPpe
        );

    private ExplorationWarning? Changed() =>
        StepList.Warn(
            WarningKind.NotRepeatable,
            findings.ChangedStep is int step ? [step] : [],
            1,
            "the last episodes went otherwise than the earlier ones. The environment may change over time or share state among its episodes, or the oracle may have memorised its samples or taken two states for one."
        );

    private ExplorationWarning? Blind() =>
        StepList.Warn(
            WarningKind.NoSignal,
            Last.BlindSteps,
            1,
            "the observations vary, but the oracle found no states in them. Unless the environment has one state there, "
                + (Last.Sampling.Size > epsilon ? "give the run more episodes, or " : "")
                + "use an oracle that can decode them."
                + (Last.BlindSteps.SequenceEqual(LaterSteps) ? " Check too that the environment applies its actions." : "")
        );

    private ExplorationWarning? Stuck() =>
        StepList.Warn(
            WarningKind.NoSignal,
            Last.IsInert ? LaterSteps : [],
            1,
            "the observation stayed the same, whatever the actions. Check that the environment applies them, that it starts each episode afresh, and that its observations show its state. If it has only one, give a bound of 1 on states."
        );

    private ExplorationWarning? NotStates() => Confused() ?? NotParted() ?? LeftOut() ?? Misread() ?? Mixed();

    private ExplorationWarning? Confused() =>
        StepList.Warn(
            WarningKind.ConfusedStates,
            findings.IsToBlame(Last.Confused) ? [Last.Confused.Step] : [],
            Last.Confused.Size,
            Invariant(
                $"observations that were taken for one state went on differently by how they were reached, which may cost a policy {Last.Confused.Size:0.000}. The oracle confuses states: use a stronger one, or cleaner observations. If none helps, the environment is not a Block MDP, as with sticky actions or late observations."
            )
        );

    private ExplorationWarning? NotParted() =>
        StepList.Warn(
            WarningKind.ConfusedStates,
            findings.IsToBlame(findings.Unparted) ? [findings.Unparted.Step] : [],
            findings.Unparted.Size,
            Invariant(
                $"observations that were taken for one state differ by how they were reached or left, but the oracle could not part them, which may cost a policy {findings.Unparted.Size:0.000} or more. Use a stronger oracle"
            ) + (HasTriedEnough ? ", or cleaner observations." : ", or give the run more episodes.")
        );

    private ExplorationWarning? LeftOut() =>
        StepList.Warn(
            WarningKind.ConfusedStates,
            findings.IsToBlame(findings.Remainder) ? [findings.Remainder.Step] : [],
            findings.Remainder.Size,
            Invariant(
                $"observations that were taken for one state differ in something that lasts from step to step and that actions affect, which may cost a policy {findings.Remainder.Size:0.000}. "
            )
                + (bound is null ? "Give a bound on states. " : "")
                + (IsPpe ? "Use Pce, and observations with fewer distractors." : "Use observations with fewer distractors.")
        );

    private ExplorationWarning? Misread() =>
        StepList.Warn(
            WarningKind.ConfusedStates,
            findings.Misreading.Size > epsilon ? [findings.Misreading.Step] : [],
            findings.Misreading.Size,
            Invariant(
                $"some observations were taken for one state and went on as another does, which may cost a policy {findings.Misreading.Size:0.000}. The states overlap, or observations are now and then wrong or blank. Use cleaner observations, or a stronger oracle."
            )
        );

    private ExplorationWarning? Mixed() =>
        StepList.Warn(
            WarningKind.ConfusedStates,
            findings.Drift is null ? [] : [findings.Drift.Step],
            1,
            "what an action led to changed with the policies that came before it, so different states look the same to the oracle. Use a stronger one, or observations that show the whole state. Otherwise the environment changed during the run."
        );

    private ExplorationWarning? Starved() =>
        StepList.Warn(
            WarningKind.TooFewEpisodes,
            findings.IsToBlame(Last.Sampling) ? [Last.Sampling.Step] : [],
            Last.Sampling.Size,
            Invariant(
                $"some actions were tried too seldom, so the gap may be {Math.Ceiling(findings.OwnBound * 1000) / 1000:0.000}, above the tolerance of {epsilon}. "
            )
                + Limit switch
                {
                    RunLimit.Memory =>
                        $"The kept samples reached their limit of {Pool<T>.MostBytes >> 30} GiB: raise the tolerance, or shorten the observations.",
                    RunLimit.Rounds => "The run used all its rounds: raise PracticalSetting.Rounds, or the tolerance.",
                    _ => "Give the run more episodes.",
                }
        );
}
